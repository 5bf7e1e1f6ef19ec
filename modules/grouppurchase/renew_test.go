package grouppurchase_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"potluck/platform/mail"
	"potluck/platform/payments"
	"potluck/platform/testing/providertest"
)

const renewAt = 28*day + time.Hour

func (p purchase) askedToRenew(email string) bool {
	return slices.ContainsFunc(p.Mail(email), func(m mail.Stored) bool { return strings.Contains(m.Subject, "Renew your hold") })
}

func wantFunds(t *testing.T, fake *providertest.Fake, held, taken int64) {
	t.Helper()
	gotHeld, gotTaken := fake.Funds()
	same(t, "held and taken", [2]int64{gotHeld, gotTaken}, [2]int64{held, taken})
}

func TestHoldsAreRenewedWithoutTheirMembersWhereTheProviderAllows(t *testing.T) {
	p, fake, _ := committedAt(t, payments.Amazon, ana, ben)
	for range 2 {
		fake.Wait(renewAt)
		wantFunds(t, fake, 10000, 0)
	}
	same(t, "new charges", len(fake.Exchanges("POST /v2/charges$")) >= 4, true)
	same(t, "Ana was asked", p.askedToRenew(ana), false)
	p.does("collect_funds", "GP_COLLECTED")
	wantFunds(t, fake, 0, 10000)
}

func TestMemberWhoseRenewalIsDeclinedMustPayAgain(t *testing.T) {
	p, fake, checkouts := committedAt(t, payments.Amazon, ana, ben)
	checkouts[1].RunOutOfMoney()
	fake.Wait(renewAt)
	wantFunds(t, fake, 5000, 0)
	mailed(t, p.Client, ben, "has run out")
	p.act("collect_funds").Want(http.StatusMethodNotAllowed, "no live hold for "+ben+",")
}

func TestMemberIsAskedAfterAllIfTheProviderDoesNotAnswerARenewal(t *testing.T) {
	p, fake, checkouts := committedAt(t, payments.Amazon, ana, ben)
	mend := fake.Suffer(providertest.Mishap{Pattern: "DELETE", Status: http.StatusInternalServerError})
	fake.Wait(renewAt)
	same(t, "Ana was asked with two days left", p.askedToRenew(ana), false)
	fake.Wait(day)
	same(t, "Ana was asked with one day left", p.askedToRenew(ana), true)
	mend()
	checkouts[0].Notify(providertest.Paid)
	same(t, "Ana's link once the hold is renewed", p.member(ana, "payment_url"), "null")
}

func TestPayPalFindsAnEmptyAccountBeforeAnybodyIsCharged(t *testing.T) {
	p, fake, checkouts := committedAt(t, payments.PayPal, ana, ben)
	checkouts[0].Age(4 * day)
	checkouts[1].Age(4 * day)
	checkouts[1].RunOutOfMoney()
	p.act("collect_funds").Want(http.StatusMethodNotAllowed, "no live hold for "+ben+",")
	wantFunds(t, fake, 5000, 0)

	fake.Pay(p.member(ben, "payment_url"))
	p.does("collect_funds", "GP_COLLECTED")
	wantFunds(t, fake, 0, 10000)
	same(t, "reauthorizations", len(fake.Exchanges("/reauthorize")), 2)
}
