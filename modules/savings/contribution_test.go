package savings_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"potluck/platform/partner"
	"potluck/platform/testing/apitest"
)

func TestEachOutcomeSetsTheStatusAndSendsThePayerOn(t *testing.T) {
	t.Parallel()
	g := create(t, suite.Partner(t), returnURLs)
	const confirmed, canceled = "https://shop.example/thanks?list=7&Id=ID#top", "https://shop.example/sorry?Id=ID"
	for outcome, want := range map[string][2]string{
		"approve": {"Settled", confirmed}, "pending": {"Pending", confirmed}, "cancel": {"Canceled", canceled},
		"decline": {"Failed", canceled}, "fail_capture": {"Failed", canceled},
	} {
		c := g.status(g.pledge("20", "<Status>Settled</Status>"), "Submitted")
		if got := g.Pay(c.ProviderURL, outcome); got != strings.Replace(want[1], "ID", c.ID, 1) {
			t.Errorf("%s: the payer went on to %s", outcome, got)
		}
		g.status(c, want[0])
	}
	g.collected("20.00")
	if read := g.read(); read.CurrentAmount != "20.00" || read.RecordVersionNumber != 1 {
		t.Errorf("the goal is %+v", read)
	}
	if failed := decode[struct{ Contribution []contribution }](t, g.Get(g.url()+"/Contributions?status=FAILED").Want(200)); len(failed.Contribution) != 2 {
		t.Errorf("the failed ones are %+v", failed)
	}
	if types := g.EventTypes(); !slices.Contains(types, "savings.contribution_authorized") || !slices.Contains(types, "savings.contribution_settled") {
		t.Errorf("the events are %v", types)
	}
}

func TestTenSimultaneousReturnsCreditOnce(t *testing.T) {
	t.Parallel()
	g := create(t, suite.Partner(t))
	c := g.pledge("20")
	g.Get(c.ProviderURL).Want(200)
	g.Get(c.ProviderURL + "/return?outcome=approve").Want(303)
	g.collected("")

	// The provider has the payer's approval, and Potluck has not heard yet.
	payment, err := g.Server.Payments.ByToken(t.Context(), strings.TrimPrefix(c.ProviderURL, g.Server.Payments.URL("")))
	if err == nil {
		err = g.Server.Sandbox.Decide(t.Context(), g.Partner(), payment.Reference, "approve")
	}
	if err != nil {
		t.Fatal(err)
	}
	if statuses := apitest.Race(10, func(int) *apitest.Response { return g.Anonymous().Get(c.ProviderURL + "/return") }); statuses[303] != 10 {
		t.Errorf("statuses are %v", statuses)
	}
	g.status(c, "Settled")
	g.collected("20.00")
	g.current("20.00")
}

func TestGoalTakesContributionsThroughItsLastDayWhereThePartnerIs(t *testing.T) {
	t.Parallel()
	g := create(t, suite.Partner(t, "timezone=America/Los_Angeles"), "<EndDate>3/5/2030</EndDate>")
	g.MoveClock(time.Date(2030, 3, 6, 7, 59, 59, 0, time.UTC))
	begun, abandoned := g.pledge("1000"), g.pledge("3")
	if begun.Date != "3/5/2030" {
		t.Errorf("the date is %s", begun.Date)
	}
	g.Wait(time.Second)
	g.Post(g.url()+"/Contributions", pledgeXML("1")).Want(405, "has ended")
	if got := g.Pay(begun.ProviderURL, "approve"); got != g.PageURL+"?Id="+begun.ID {
		t.Errorf("the payer went on to %s", got)
	}
	g.Wait(8 * day)
	g.status(abandoned, "Canceled")
	g.current("1000.00")
}

func TestBadContributionsAreRefused(t *testing.T) {
	t.Parallel()
	g := create(t, suite.Partner(t), "<Currency>jpy</Currency>")
	for body, cause := range map[string]string{
		pledgeXML("0"): "above zero", pledgeXML("1.50"): "too many decimals", pledgeXML(""): "Amount: is required", goalXML(): "Contribution",
		strings.Replace(pledgeXML("5"), "PayPal", "Google", 1): "is not one of PayPal, Amazon",
		pledgeXML("5", "<Currency>USD</Currency>"):             "is not one of JPY",
	} {
		g.Post(g.url()+"/Contributions", body).Want(400, cause)
	}
	live := create(t, suite.Shared(t).Add(t, partner.Draft{}))
	live.Post(live.url()+"/Contributions", pledgeXML("5")).Want(400, "not connected")
	if len(g.read().Contributions)+len(live.read().Contributions) > 0 {
		t.Error("a refused contribution was kept")
	}
}

func TestNewAmountVoidsTheOpenCheckout(t *testing.T) {
	t.Parallel()
	g := create(t, suite.Partner(t))
	old := g.pledge("20", "<Contributor>Gran</Contributor>")
	g.Get(old.ProviderURL).Want(200)
	c := decode[contribution](t, g.Send("PUT", old.url(), edit("Contribution", 1, "<Amount>35</Amount>")).Want(200))
	g.Pay(old.ProviderURL, "approve")
	g.status(c, "Submitted")
	g.collected("")

	g.Pay(c.ProviderURL, "approve")
	c = g.status(c, "Settled")
	g.Send("PUT", c.url(), edit("Contribution", c.RecordVersionNumber, "<Amount>1</Amount>")).Want(409, "only while")
	g.Send("PUT", c.url(), edit("Contribution", c.RecordVersionNumber, "<Status>Canceled</Status>")).Want(409, "is Settled")
	g.Send("PUT", c.url(), edit("Contribution", c.RecordVersionNumber, "<Amount>35.00</Amount><Message>Bon voyage</Message>")).Want(200, "Gran", "Bon voyage")
	g.collected("35.00")
}

func TestClientCanSetNoStatusButCanceled(t *testing.T) {
	t.Parallel()
	g := create(t, suite.Partner(t))
	c, pending := g.pledge("20"), g.pledge("30")
	g.Send("PUT", c.url(), edit("Contribution", 1, "<Status>SETTLED</Status>")).Want(400, "Status: ")
	g.Send("PUT", c.url(), edit("Contribution", 1, "<Status>canceled</Status>")).Want(200, "<Status>Canceled<")
	g.Pay(pending.ProviderURL, "pending")
	g.Send("DELETE", pending.url(), "").Want(200, "<Status>Canceled<")
	for _, c := range []contribution{c, pending} {
		g.Pay(c.ProviderURL, "approve")
		g.status(c, "Canceled")
	}
	g.collected("")
}

func TestCancelRacingThePayerHasOneOutcome(t *testing.T) {
	t.Parallel()
	for range 8 {
		g := create(t, suite.Partner(t))
		c := g.pledge("20")
		g.Get(c.ProviderURL).Want(200)
		statuses := apitest.Race(2, func(i int) *apitest.Response {
			if i == 0 {
				return g.Send("DELETE", c.url(), "")
			}
			return g.Post(c.ProviderURL, "outcome=approve")
		})
		if statuses[200] == 1 {
			g.status(c, "Canceled")
			g.collected("")
		} else {
			g.status(c, "Settled")
			g.collected("20.00")
		}
	}
}

func TestDeletingAGoalCancelsWhatIsOpenAndKeepsTheLedger(t *testing.T) {
	t.Parallel()
	g := create(t, suite.Partner(t))
	settled, opened, unopened := g.give("5"), g.pledge("7"), g.pledge("9")
	g.Get(opened.ProviderURL).Want(200)
	g.Send("DELETE", g.url(), "").Want(200)
	g.Pay(opened.ProviderURL, "approve")
	g.Pay(unopened.ProviderURL, "approve")
	g.Get(settled.url()).Want(404)
	g.Get(g.PageURL).Want(404)
	g.collected("5.00")
}

func TestClosedGoalTakesNoMore(t *testing.T) {
	t.Parallel()
	g := create(t, suite.Partner(t))
	open := g.pledge("7")
	g.Post(g.url()+"/Close", "").Want(200)
	g.Post(g.url()+"/Close", "").Want(200)
	g.status(open, "Canceled")
	g.Post(g.url()+"/Contributions", pledgeXML("1")).Want(405)
	if g.read().Closed != "true" {
		t.Error("the goal does not say that it is closed")
	}
}

func TestRefundsLowerTheCurrentAmountOnce(t *testing.T) {
	t.Parallel()
	g := create(t, suite.Partner(t), "<StartingAmount>100</StartingAmount>")
	first, second, open := g.give("50"), g.give("30"), g.pledge("1")
	retrying := g.WithHeader("Idempotency-Key", "too generous")
	for range 2 {
		retrying.Post(first.url()+"/Refunds", "<Refund><Amount>20</Amount><Reason>Typo</Reason></Refund>").Want(200, "<Amount>20.00<")
	}
	g.Post(first.url()+"/Refunds", "<Refund><Amount>30.01</Amount></Refund>").Want(400, "30.00 USD is left")
	g.Post(first.url()+"/Refunds", "<Refund><Amount/></Refund>").Want(400, "Amount: ")
	g.Post(first.url()+"/Refunds", pledgeXML("1")).Want(400, "Refund")
	g.Post(open.url()+"/Refunds", "").Want(409)
	g.Post(g.url()+"/Refunds", "<Refund><Amount>1</Amount></Refund>").Want(400, "whole goal")
	if got := g.status(first, "Settled").RefundedAmount; got != "20.00" {
		t.Errorf("RefundedAmount is %q", got)
	}
	g.current("160.00")

	if statuses := apitest.Race(4, func(int) *apitest.Response { return g.Post(g.url()+"/Refunds", "") }); statuses[200] != 4 {
		t.Errorf("statuses are %v", statuses)
	}
	g.Post(second.url()+"/Refunds", "").Want(400)
	g.current("100.00")
	if balances := g.Balances(); len(balances) > 0 {
		t.Errorf("the ledger still has %v", balances)
	}
}

func TestVerifyFindsAContributionThatItsPaymentDoesNotBearOut(t *testing.T) {
	t.Parallel()
	g := create(t, suite.Partner(t))
	g.ExpectFaults()
	g.Server.DB.MustExec(`UPDATE savings.contributions SET status = 'Settled' WHERE id = $1`, g.pledge("5").ID)
	g.Server.DB.MustExec(`UPDATE savings.goals SET as_gift_card = true, paid_out = 5, gift_card_id = gen_random_uuid() WHERE id = $1`, g.ID)
	if faults := g.Faults(); len(faults) != 2 {
		t.Errorf("verify found %q", faults)
	}
}
