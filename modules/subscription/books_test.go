package subscription_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"potluck/modules/subscription/module"
	"potluck/platform/testing/apitest"
)

func (s shop) transfers() (lines []string) {
	s.t.Helper()
	err := s.Server.DB.Select(&lines, `
		SELECT concat_ws(' ', kind, reference, amount) FROM ledger.transfers WHERE partner_id = $1 ORDER BY 1`, s.Partner().ID)
	if err != nil {
		s.t.Fatal(err)
	}
	return lines
}

func TestRevenueIsPostedByPlanAndMonthAndCorrectedByDifference(t *testing.T) {
	s := newShop(t)
	s.subscribe("a", "ada", "basic", "2030-02-01")
	s.subscribe("b", "bob", "basic", "2030-02-20")
	s.wantBooks("90.00 USD", "")
	s.setStatus("a", "CANCELLED", "2030-02-25").Want(200)
	s.wantBooks("60.00 USD", "")
	s.wantBooks("60.00 USD", "")
	same(t, "transfers", []string{
		"subscription.billing 2030-02 basic 6000", "subscription.billing 2030-03 basic 3000",
		"subscription.billing_correction 2030-03 basic 3000",
	}, s.transfers())
}

func TestBillingDatesCountFromTheActivation(t *testing.T) {
	s := newShop(t)
	s.MoveClock(time.Date(2031, time.January, 31, 9, 0, 0, 0, time.UTC))
	s.subscribe("s", "ada", "basic", "2031-01-31T09:00")
	for i, due := range []time.Time{
		time.Date(2031, time.February, 28, 9, 0, 0, 0, time.UTC), time.Date(2031, time.March, 31, 9, 0, 0, 0, time.UTC),
	} {
		s.MoveClock(due.Add(-time.Millisecond))
		s.wantBooks(fmt.Sprintf("%d.00 USD", 30*(i+1)), "")
		s.MoveClock(due)
		s.wantBooks(fmt.Sprintf("%d.00 USD", 30*(i+2)), "")
	}
}

func TestTenYearsOfHourlyBillsAreOneTransferAMonth(t *testing.T) {
	s := newShop(t)
	s.subscribe("s", "ada", "basic", "2020-03-01", `"amount": 1, "subsInterval": 3600000, "extEndDate": "2030-03-01"`)
	s.wantBooks("876.48 USD", "")
	same(t, "transfers", 120, len(s.transfers()))
}

func TestRefundsStopAtWhatWasBilled(t *testing.T) {
	s := newShop(t)
	s.subscribe("s", "ada", "basic", "2030-02-01")
	s.refund("s", 6001, "2030-03-02").Want(400, "has billed 6000")
	s.refund("s", 0, "2030-03-02").Want(400, "amount:")
	s.refund("s", 1000, "2030-03-02T10:00-03:00", `"extId": null`).Want(200).Has(
		"amount", "1000", "originalAmount", "3000", "subsId.externalId", "s", "externalId", "null", "extId", "null",
		"client.name", "Ada", "subscription.planId", "basic",
		"dateOfChange", "2030-03-02T13:00:00.000+0000", "extCreationInstant", "2030-03-04T12:00:00.000+0000")
	same(t, "statuses", map[int]int{200: 5, 400: 5}, apitest.Race(10, func(int) *apitest.Response { return s.refund("s", 1000, "2030-03-03") }))
	s.wantBooks("60.00 USD", "-60.00 USD")
	s.metrics("from=2030-03-01&to=2030-03-31").Has("periods.0.refunds", "6000", "periods.0.mrr", "3000")

	s.Wait(30 * 24 * time.Hour)
	s.refund("s", 3000, "2030-04-02").Want(200)
	s.wantBooks("90.00 USD", "-90.00 USD")
}

func TestRepeatedRefundIsPaidOnce(t *testing.T) {
	s := newShop(t)
	s.subscribe("s", "ada", "basic", "2030-03-01")
	s.subscribe("other", "bob", "basic", "2030-03-01")
	first := s.refund("s", 2000, "2030-03-02", `"extId": "r1"`).Want(200).Has("externalId.externalId", "r1", "extId", "r1")
	s.refund("s", 2000, "2030-03-02", `"extId": {"externalId": "r1"}`).Want(200).Has("id", first.Field("id"))
	s.refund("s", 500, "2030-03-02", `"extId": "r1"`).Want(400, "a different refund")
	s.refund("other", 2000, "2030-03-02", `"extId": "r1"`).Want(400, "a different refund")

	retrying := shop{s.WithHeader("Idempotency-Key", "once"), t}
	same(t, "the retried answer", retrying.refund("other", 700, "2030-03-03").Want(200).Body, retrying.refund("other", 700, "2030-03-03").Body)
	retrying.refund("other", 701, "2030-03-03").Want(422)

	s.Get("/api/refunds").Want(200).Has("#.amount", "[2000,700]")
	s.Get("/api/refunds?after="+first.Field("id")).Want(200).Has("#.amount", "[700]")
	s.Get("/api/refunds/s").Want(200).Has("#.extId", `["r1"]`)
	s.wantBooks("60.00 USD", "-27.00 USD")
}

func TestDeletingDropsASubscriptionFromEveryFigure(t *testing.T) {
	s := newShop(t)
	s.subscribe("s", "ada", "basic", "2030-02-01")
	s.refund("s", 500, "2030-02-02").Want(200)
	s.wantBooks("60.00 USD", "-5.00 USD")
	before := s.metrics("from=2030-01-01&to=2030-03-31").Body

	s.setStatus("s", "DELETED", "2030-03-03").Want(200)
	s.metrics("from=2030-01-01&to=2030-03-31").Has("periods.#.mrr", "[0,0,0]", "periods.#.churn", "[0,0,0]", "periods.#.refunds", "[0,0,0]")
	s.refund("s", 1, "2030-03-03").Want(400, "has billed 0")
	s.wantBooks("", "")

	s.setStatus("s", "ACTIVE", "2030-03-03", force).Want(200)
	same(t, "metrics once restored", before, s.metrics("from=2030-01-01&to=2030-03-31").Body)
	s.wantBooks("60.00 USD", "-5.00 USD")
}

func TestAbsurdAmountsBreakNothingAndCanBeDeleted(t *testing.T) {
	s := newShop(t)
	for _, id := range []string{"a", "b"} {
		s.subscribe(id, "ada", "basic", "2030-01-01", `"amount": 1000000000000000, "subsInterval": "PT1H"`)
	}
	s.Get("/api/metrics").Want(400, "too large to report")
	s.Get("/api/metrics/cohorts").Want(400, "too large to report")
	s.setStatus("a", "DELETED", "2030-03-01").Want(200)
	s.setStatus("b", "DELETED", "2030-03-01").Want(200)
	s.subscribe("c", "ada", "basic", "2030-03-04T10:00", `"amount": 1000000000000000, "subsInterval": "PT1H"`)
	s.wantBooks("30000000000000.00 USD", "")
	same(t, "transfers", 3, len(s.transfers()))
}

func TestVerifyFindsEachTotalThatIsWrong(t *testing.T) {
	for damage, finding := range map[string]string{
		"revenue SET posted = posted + 1":           "but its transfers come to",
		"subscriptions SET billed = billed + 1":     "plans have billed",
		"refunds SET amount = amount + 1":           "refunds come to 501",
		"movements SET customers = customers + 100": "by 100 customers",
	} {
		t.Run(damage, func(t *testing.T) {
			s := newShop(t)
			s.subscribe("s", "ada", "basic", "2030-03-01")
			s.refund("s", 500, "2030-03-02").Want(200)
			s.wantBooks("30.00 USD", "-5.00 USD")
			s.ExpectFaults()
			// With its lock held, no sweep can act on the damage before it is found.
			tx := s.Server.DB.MustBegin()
			defer tx.Rollback()
			tx.MustExec(`SELECT pg_advisory_xact_lock(hashtextextended($1, 0))`, fmt.Sprint("subscription revenue ", s.Partner().ID))
			s.Server.DB.MustExec(`UPDATE subscription.`+damage+` WHERE partner_id = $1`, s.Partner().ID)
			if faults := strings.Join(s.Faults(), "\n"); !strings.Contains(faults, finding) {
				t.Errorf("verify lacks %q:\n%s", finding, faults)
			}
		})
	}
}

func TestDemoShowsEveryMovement(t *testing.T) {
	t.Parallel()
	s := shop{suite.Partner(t), t}
	if err := module.New(s.Server.Services).Demo.Seed(t.Context(), s.Partner()); err != nil {
		t.Fatal(err)
	}
	year := s.metrics("")
	for _, movement := range []string{"new", "expansion", "contraction", "churn", "reactivation", "refunds"} {
		if !year.JSON("periods.#(" + movement + ">0)").Exists() {
			t.Errorf("the year has no %s", movement)
		}
	}
}
