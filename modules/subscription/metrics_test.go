package subscription_test

import (
	"fmt"
	"strings"
	"testing"
)

const february = "from=2030-02-01&to=2030-02-28"

// crowd gives each of count new clients one subscription.
func (s shop) crowd(prefix string, count int, plan, from string, more ...string) {
	s.t.Helper()
	s.Post("/api/clients/jsonArray", list(count, func(i int) string { return fmt.Sprintf(`{"externalId": "%s%d"}`, prefix, i) })).Want(200)
	s.Post("/api/subscriptions/jsonArray", list(count, func(i int) string {
		return active(fmt.Sprint(prefix, i), fmt.Sprint(prefix, i), plan, from, more...)
	})).Want(200)
}

func TestTwoThousandAYearIsAnMRROf166Point67(t *testing.T) {
	s := newShop(t)
	s.plan("yearly", 200000, "P1Y")
	s.subscribe("s", "ada", "yearly", "2030-02-10")
	s.metrics(february).Has("currency", "USD", "periods.0.mrr", "16667", "periods.0.arr", "200004", "periods.0.new", "16667")
}

func TestAddingTwoPlansOfThirtyIsExpansionOfSixty(t *testing.T) {
	s := newShop(t)
	s.subscribe("first", "ada", "pro", "2030-01-10")
	s.subscribe("second", "ada", "basic", "2030-02-10")
	s.subscribe("third", "ada", "basic", "2030-02-11")
	s.metrics(february).Has("periods.0.expansion", "6000", "periods.0.new", "0", "periods.0.customers", "1", "periods.0.net_mrr_retention", "1.6")
}

func TestHundredMonthlyAndFiftyYearlyCustomersAre12500(t *testing.T) {
	s := newShop(t)
	s.plan("yearly", 60000, "1 YEAR")
	s.crowd("monthly", 100, "pro", "2030-01-10")
	s.crowd("yearly", 50, "yearly", "2030-01-10")
	s.metrics(february).Has("periods.0.mrr", "1250000", "periods.0.customers", "150", "periods.0.arpa", "8333")
}

func TestARPAOf100AtFivePercentChurnIsALifetimeValueOf2000(t *testing.T) {
	s := newShop(t)
	s.crowd("loyal", 19, "pro", "2029-01-01")
	// In each month one customer of twenty leaves, and another joins.
	months := []string{"2029-07", "2029-08", "2029-09", "2029-10", "2029-11", "2029-12", "2030-01", "2030-06"}
	for i, month := range months[1:] {
		s.crowd(month, 1, "pro", months[i]+"-15", `"extEndDate": "`+month+`-15"`)
	}
	s.metrics("from=2030-01-01&to=2030-01-31").Has("periods.0.customer_churn_rate", "0.05", "periods.0.gross_mrr_churn_rate", "0.05")
	s.metrics(february).Has("periods.0.arpa", "10000", "periods.0.ltv", "200000")
	s.metrics("from=2030-02-06&to=2030-02-12&interval=week").Has("periods.#.ltv", "[200000,200000]", "periods.#.start", `["2030-02-06","2030-02-11"]`)
}

func TestMRRIsRoundedHalfUpOverThirtyDayMonths(t *testing.T) {
	s := newShop(t)
	cases := []struct {
		interval string
		amount   int64
		mrr      string
	}{{"P1D", 100, "3000"}, {"P1W", 1000, "4286"}, {"P2M", 101, "51"}, {"PT720H", 999, "999"}, {"P1M15D", 300, "200"}, {"P1Y", 5, "0"}}
	for _, c := range cases {
		s.plan(c.interval, c.amount, c.interval)
		s.subscribe(c.interval, "ada", c.interval, "2030-02-01")
		s.metrics(february+"&plan="+c.interval).Has("periods.0.mrr", c.mrr)
	}
}

func TestSubscriptionCountsFromItsFirstInstantUntilItsEnd(t *testing.T) {
	s := newShop(t)
	s.subscribe("s", "ada", "basic", "2030-01-01T00:00Z", `"extEndDate": "2030-02-01T00:00Z"`)
	s.subscribe("again", "ada", "pro", "2030-03-31T23:59:59.999Z")
	s.metrics("from=2029-12-01&to=2030-03-31").Has(
		"periods.#.mrr", "[0,3000,0,10000]", "periods.#.new", "[0,3000,0,0]", "periods.#.churn", "[0,0,3000,0]",
		"periods.#.reactivation", "[0,0,0,10000]", "periods.#.customer_churn_rate", "[null,null,1,null]",
		"periods.#.arpa", "[null,3000,null,10000]", "periods.#.ltv", "[null,null,null,10000]")
}

func TestClassifierIsLookedUpOnSubscriptionThenClientThenPlan(t *testing.T) {
	s := newShop(t)
	s.plan("tagged", 1, "P1M", `"classifiers": {"source": "plan", "plan": "legacy"}`)
	s.Post("/api/clients", `{"externalId": "cy", "classifiers": {"source": "client, a:b"}}`).Want(200)
	s.subscribe("1", "cy", "tagged", "2030-02-01", `"classifiers": {"source": "own"}`)
	s.subscribe("2", "cy", "tagged", "2030-02-01", `"amount": 10`)
	s.subscribe("3", "ada", "tagged", "2030-02-01", `"amount": 100`)
	s.subscribe("4", "ada", "basic", "2030-02-01")
	s.metrics(february+"&group_by=source").Has(
		"periods.0.mrr", "3111", "groups.#.value", `[null,"client, a:b","own","plan"]`, "groups.#.periods.0.mrr", "[3000,10,1,100]")
	s.metrics(february+"&group_by=plan").Has("groups.#.value", `["basic","tagged"]`, "groups.#.periods.0.customers", "[1,2]")
	s.metrics(february+"&group_by=classifier:plan").Has("groups.#.value", `[null,"legacy"]`)
	for filters, mrr := range map[string]string{
		"source:client,+a:b": "10", "source:own&classifier=source:plan": "101", "source:": "3000",
		"source:own&classifier=plan:other": "0", "'%3B--:x": "0",
	} {
		s.metrics(february+"&classifier="+filters).Has("periods.0.mrr", mrr)
	}
}

func TestCurrenciesAreNeverAddedTogether(t *testing.T) {
	s := newShop(t)
	s.Post("/api/plans", `{"externalId": "yen", "name": "Y", "amount": 500, "currency": "JPY", "planInterval": "P1M"}`).Want(200)
	s.subscribe("dollars", "ada", "basic", "2030-01-15")
	s.subscribe("yen", "ada", "yen", "2030-02-15")
	s.metrics(february+"&currency=USD").Has("periods.0.mrr", "3000", "periods.0.expansion", "0")
	s.metrics(february+"&currency=JPY").Has("periods.0.mrr", "500", "periods.0.new", "500")
	s.wantBooks("500 JPY, 60.00 USD", "")
}

func TestCohortsAndDrillDownAsJSONAndCSV(t *testing.T) {
	s := newShop(t)
	s.subscribe("a", "ada", "basic", "2030-01-05")
	s.subscribe("b", "bob", "basic", "2030-01-06", `"extEndDate": "2030-02-06"`)
	s.change("a", "2030-02-20", `"planId": "pro"`).Want(200)
	s.refund("b", 250, "2030-02-07").Want(200)
	const dates = "from=2030-01-01&to=2030-02-28"
	lines := func(path string) []string { return strings.Fields(s.Get(path).Want(200).Body) }

	s.Get("/api/metrics/cohorts?"+dates).Want(200).Has("cohorts.#", "1", "cohorts.0.customers", "2", "cohorts.0.mrr", "6000",
		"cohorts.0.periods.#.customer_retention", "[1,0.5]", "cohorts.0.periods.#.mrr_retention", "[1,1.666667]")
	same(t, "cohorts by plan", []string{
		"group,cohort,age,start,end,customers,mrr,customer_retention,mrr_retention,currency",
		"basic,2030-01-01,0,2030-01-01,2030-01-31,2,6000,1,1,USD",
		"basic,2030-01-01,1,2030-02-01,2030-02-28,0,0,0,0,USD",
		"pro,2030-02-01,0,2030-02-01,2030-02-28,1,10000,1,1,USD",
	}, lines("/api/metrics/cohorts?format=csv&group_by=plan&"+dates))
	same(t, "metrics", []string{
		"2030-01-01,2030-01-31,6000,72000,2,6000,0,0,0,0,0,,,,3000,,0,0,0,USD",
		"2030-02-01,2030-02-28,10000,120000,1,0,7000,0,3000,0,250,0.5,0.5,1.666667,10000,,6000,2,1,USD",
	}, lines("/api/metrics?format=csv&" + dates)[1:])
	same(t, "movements", []string{
		"start,group,movement,client_id,name,amount,opening_mrr,closing_mrr,currency",
		"2030-02-01,,expansion,ada,Ada,7000,3000,10000,USD",
		"2030-02-01,,churn,bob,,3000,3000,0,USD",
		"2030-02-01,,refunds,bob,,250,,,USD",
	}, lines("/api/metrics/movements?format=csv&"+february))
	s.Get("/api/metrics/movements?movement=churn&"+february).Want(200).Has("#.client_id", `["bob"]`)
	s.Get("/api/metrics/movements?movement=refunds&"+february).Want(200).Has("#.amount", `[250]`)
	s.Get("/api/metrics/movements?"+dates).Want(200).Has("#.movement", `["new","refunds"]`)
	s.WithHeader("Accept", "text/csv").Get("/api/metrics").Want(200, "start,end,mrr,arr")
}

func TestReportDefaultsAndLimits(t *testing.T) {
	s := newShop(t)
	s.metrics("").Has("from", "2029-04-01", "to", "2030-03-04", "interval", "month", "periods.#", "12", "periods.11.end", "2030-03-04")
	s.Get("/api/metrics/cohorts?group_by=plan").Want(200).Has("cohorts", "[]", "groups", "[]")
	s.metrics("from=9999-12-25&to=9999-12-31&interval=week").Has("periods.#", "2")
	s.metrics("from=1900-01-01&to=1900-01-01").Has("periods.#", "1")
	for query, reason := range map[string]string{
		"from=2030-02-30": "from:", "to=03/04/2030": "to:", "from=2031-01-01": "is after to", "from=0001-01-01": "outside 1900",
		"interval=year": "interval:", "currency=dollars": "currency:", "classifier=source": "key:value", "format=xml": "format:",
		"from=2000-01-01&interval=day": "more than 4000 periods",
	} {
		for _, path := range []string{"", "/cohorts", "/movements"} {
			s.Get("/api/metrics"+path+"?"+query).Want(400, reason)
		}
	}
	s.Post("/api/subscriptions/jsonArray", list(30, func(i int) string {
		return active(fmt.Sprint(i), "ada", "basic", "2021-01-01", fmt.Sprintf(`"classifiers": {"seat": %d}`, i))
	})).Want(200)
	s.Get("/api/metrics?from=2020-01-01&interval=day&group_by=seat").Want(400, "more than 100000 rows")
	s.Get("/api/metrics/cohorts?from=2020-01-01&interval=day&group_by=seat").Want(400, "more than 100000 rows")
}
