package grouppurchase_test

import (
	"net/http"
	"testing"
	"time"

	"potluck/platform/payments"
	"potluck/platform/testing/providertest"
)

// atStripe returns a committed purchase of 100.00 for which each member has a hold at Stripe.
func atStripe(t *testing.T, emails ...string) (p purchase, fake *providertest.Fake, checkouts []*providertest.Checkout) {
	return committedAt(t, payments.Stripe, emails...)
}

func committedAt(t *testing.T, provider string, emails ...string) (p purchase, fake *providertest.Fake, checkouts []*providertest.Checkout) {
	t.Parallel()
	fake = providertest.New(t, suite.Shared(t), provider)
	p = create(t, fake.Shop, "commit_deadline="+time.Now().Add(30*day).Format(time.DateOnly))
	for _, email := range emails {
		checkouts = append(checkouts, fake.Pay(p.invite(email, "")))
	}
	p.does("commit", "GP_ORG_COMMIT")
	return p, fake, checkouts
}

func refundThere(checkout *providertest.Checkout, minor int64) {
	checkout.RefundThere(minor)
	checkout.Notify(providertest.Refunded)
}

func TestHoldThatExpiredAtTheProviderNamesItsMember(t *testing.T) {
	p, fake, checkouts := atStripe(t, ana, ben, cho, dev)
	checkouts[2].Age(8 * day)
	p.act("collect_funds").Want(http.StatusMethodNotAllowed, "no live hold for "+cho+",")
	p.has("status", "GP_ORG_COMMIT")
	p.wantBalances()
	if _, taken := fake.Funds(); taken != 0 {
		t.Errorf("%d was taken", taken)
	}
}

func TestMerchantBearsWhatGoesBackAtTheProvider(t *testing.T) {
	p, _, checkouts := atStripe(t, ana, ben)
	p.Set("stripe.payout_account=acct_9")
	p.does("collect_funds", "GP_MERCHANT_PAID")
	refundThere(checkouts[0], 1000)
	checkouts[1].SetDispute(providertest.DisputeLost)
	checkouts[1].Notify(providertest.Disputed)
	p.has("status", "GP_MERCHANT_PAID")
	p.wantBalances("grouppurchase:recoverable", "-60.00 USD", "payments:clearing:stripe", "60.00 USD")
	same(t, "faults", p.Faults(), nil)

	p.does("refund", "GP_REFUNDED")
	p.wantTransactions("CAPTURE 50.00", "CAPTURE 50.00", "PAY_OUT 100.00", "REVERSE 10.00", "REVERSE 50.00", "REVERSE 40.00")
	p.wantBalances("grouppurchase:recoverable", "-100.00 USD", "payments:clearing:stripe", "100.00 USD")
}

func TestPurchaseRefundedWholeAtTheProviderIsRefunded(t *testing.T) {
	p, _, checkouts := atStripe(t, ana, ben)
	p.does("collect_funds", "GP_COLLECTED")
	refundThere(checkouts[0], 5000)
	refundThere(checkouts[1], 5000)
	p.has("status", "GP_REFUNDED")
	p.wantBalances()
}

func TestShareThatGoesBackBeforeTheCollectionEndsIsOwedAgain(t *testing.T) {
	p, fake, checkouts := atStripe(t, ana, ben, cho, dev)
	checkouts[3].Decide(payments.StageDeclined)
	p.act("collect_funds")
	p.reaches("GP_FAILED")
	refundThere(checkouts[0], 500)
	refundThere(checkouts[1], 2500)
	same(t, "faults", p.Faults(), nil)
	p.act("collect_funds").Want(http.StatusMethodNotAllowed, ben+", "+dev)
	fake.Pay(p.member(ben, "payment_url"))
	fake.Pay(p.member(dev, "payment_url"))
	p.does("collect_funds", "GP_COLLECTED")
	p.wantBalances("grouppurchase:payable", "100.00 USD", "grouppurchase:recoverable", "-5.00 USD", "payments:clearing:stripe", "-95.00 USD")
}
