package payments_test

import (
	"net/http"
	"os"
	"testing"
	"time"

	"potluck/platform/app"
	"potluck/platform/payments"
	"potluck/platform/payments/sandbox"
	"potluck/platform/testing/apitest"
	"potluck/platform/testing/providertest"
)

var suite = &apitest.Suite{Modules: []app.Builder{providertest.Shop}}

func TestMain(m *testing.M) { os.Exit(suite.Main(m)) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestSandboxConforms(t *testing.T) {
	t.Parallel()
	providertest.Conform(t, sandbox.HoldLifetime, func(t *testing.T) (*apitest.Client, providertest.Payer) {
		shop := suite.Partner(t)
		return shop, providertest.SandboxPayer(t, shop)
	})
}

func TestJobCarriesOutWhatItsWriterLeft(t *testing.T) {
	t.Parallel()
	o := providertest.Start(t, suite.Partner(t), payments.Draft{HoldOnly: true})
	o.Pay(o.URL, "approve")
	must(t, o.Capture(1250))
	apitest.Eventually(t, "the capture is booked", func() bool { return o.Balances()["shop:sales"] == "12.50 USD" })
	o.Get(o.URL).Want(http.StatusOK, "Paid", "$12.50")
}

func TestEachOutcomeEndsAsAProviderWould(t *testing.T) {
	t.Parallel()
	for outcome, want := range map[string]struct {
		sales    string
		statuses []payments.Status
	}{
		"approve":      {"30.00 USD", []payments.Status{payments.Authorized, payments.Captured}},
		"cancel":       {"", []payments.Status{payments.Canceled}},
		"decline":      {"", []payments.Status{payments.Failed}},
		"pending":      {"", []payments.Status{payments.Pending}},
		"fail_capture": {"", []payments.Status{payments.Authorized, payments.Failed}},
	} {
		t.Run(outcome, func(t *testing.T) {
			o := providertest.Start(t, suite.Partner(t), payments.Draft{})
			if got := o.Pay(o.URL, outcome); got != "https://shop.example/"+string(want.statuses[len(want.statuses)-1]) {
				t.Errorf("the payer went on to %s", got)
			}
			o.Want(want.sales, want.statuses...)
		})
	}
}

func TestOpeningTheReturnURLCreditsNothing(t *testing.T) {
	t.Parallel()
	o := providertest.Start(t, suite.Partner(t), payments.Draft{})
	o.Get(o.URL).Want(200, "Two picnic hampers", "$30.00")
	if got := o.Get(o.URL + "/return?outcome=approve").Want(303).Header.Get("Location"); got != o.URL {
		t.Errorf("the payer went on to %s", got)
	}
	o.Post(o.URL, "outcome=steal").Want(400, "outcome")
	o.Get(o.URL + "x").Want(404)
	o.Want("")
}

func TestRacingApprovalsAndReturnsCreditOnce(t *testing.T) {
	t.Parallel()
	o := providertest.Start(t, suite.Partner(t), payments.Draft{})
	statuses := apitest.Race(20, func(i int) *apitest.Response {
		if i%2 == 0 {
			return o.Post(o.URL, "outcome=approve")
		}
		return o.Get(o.URL + "/return")
	})
	if statuses[303] != 20 {
		t.Errorf("statuses are %v", statuses)
	}
	o.Want("30.00 USD", payments.Authorized, payments.Captured)
}

func TestUnpaidLinkExpiresAndCannotBePaid(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	opened, unopened := providertest.Start(t, shop, payments.Draft{}), providertest.Start(t, shop, payments.Draft{})
	shop.Get(opened.URL).Want(200)
	shop.Wait(payments.LinkLifetime - time.Second)
	opened.Want("")
	shop.Wait(time.Second)
	for _, o := range []providertest.Order{opened, unopened} {
		o.Want("", payments.Expired)
		shop.Pay(o.URL, "approve")
		o.Want("", payments.Expired)
	}
}

func TestPayerWhoNeverReturnsIsSettled(t *testing.T) {
	t.Parallel()
	o := providertest.Start(t, suite.Partner(t), payments.Draft{})
	payment, err := o.Server.Payments.Visit(t.Context(), o.Partner(), o.ID)
	if err == nil {
		err = o.Server.Sandbox.Decide(t.Context(), o.Partner(), payment.Reference, "approve")
	}
	if err != nil {
		t.Fatal(err)
	}
	o.Wait(time.Hour)
	o.Want("30.00 USD", payments.Authorized, payments.Captured)
}
