package savings_test

import (
	"net/http"
	"testing"

	"potluck/platform/payments"
	"potluck/platform/testing/providertest"
)

func TestContributionFollowsWhatHappensAtPayPal(t *testing.T) {
	t.Parallel()
	paypal := providertest.New(t, suite.Shared(t), payments.PayPal)
	g := create(t, paypal.Shop)
	g.Post(g.url()+"/Contributions", `<Contribution><Amount>5</Amount><ProviderName>Amazon</ProviderName></Contribution>`).
		Want(http.StatusBadRequest, "amazon is not connected")
	c := g.pledge("40")
	checkout := paypal.Pay(c.ProviderURL)
	if checkout.Payee != "paddler@example.com" {
		t.Errorf("the payee is %q", checkout.Payee)
	}
	checkout.RefundThere(1500)
	checkout.Notify(providertest.Refunded)
	g.current("25.00")
	checkout.SetDispute(providertest.DisputeLost)
	checkout.Notify(providertest.Disputed)
	if got := g.status(c, "Settled").RefundedAmount; got != "40.00" {
		t.Errorf("RefundedAmount is %s", got)
	}
	g.collected("")
}
