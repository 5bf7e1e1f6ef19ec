package donation_test

import (
	"testing"

	"potluck/platform/payments"
	"potluck/platform/testing/providertest"
)

func TestDonationFollowsWhatHappensAtStripe(t *testing.T) {
	t.Parallel()
	stripe := providertest.New(t, suite.Shared(t), payments.Stripe)
	c := withPage(t, stripe.Shop, `{"title": "New roof"}`)
	checkout := stripe.Pay(c.startPayment("amount=30&email=a@example.com"))
	checkout.RefundThere(600)
	checkout.Notify(providertest.Refunded)
	c.wantTotals("1", "24.00")
	checkout.SetDispute(providertest.DisputeLost)
	checkout.Notify(providertest.Disputed)
	c.read(root+"/donations").Has("_embedded.osdi:donations.0.voided", "true")
	c.wantBalances(map[string]string{})
}
