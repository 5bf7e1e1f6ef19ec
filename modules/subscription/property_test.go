package subscription_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"potluck/platform/money"
)

const modelClients, modelSubscriptions, modelSeeds = 12, 24, 3

func TestFiguresMatchADayByDayModelInAnyOrderOfArrival(t *testing.T) {
	t.Parallel()
	for seed := range uint64(modelSeeds) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 7))
			m := newModel(random, modelClients, modelSubscriptions)
			inOrder, shuffled := shop{suite.Partner(t), t}, shop{suite.Partner(t), t}
			reports := m.reports()
			m.tell(inOrder, reports)
			random.Shuffle(len(reports), func(i, j int) { reports[i], reports[j] = reports[j], reports[i] })
			m.tell(shuffled, reports)

			for interval, mostDays := range map[string]int{"day": 40, "week": 150, "month": 300} {
				random := rand.New(rand.NewPCG(seed, uint64(mostDays)))
				from := modelStart.AddDate(0, 0, random.IntN(120)-10)
				m.compare(shuffled, from, from.AddDate(0, 0, mostDays/2+random.IntN(mostDays/2)), interval)
			}
			m.compare(shuffled, modelStart.AddDate(0, 2, 0), modelStart.AddDate(0, 11, -1), "month")
			for _, path := range []string{"/api/metrics?group_by=plan", "/api/metrics/cohorts", "/api/subscriptions"} {
				same(t, path, inOrder.Get(path).Want(200).Body, shuffled.Get(path).Want(200).Body)
			}
			for _, s := range []shop{inOrder, shuffled} {
				s.Wait(50 * day)
				same(t, "revenue", money.USD.Minor(m.billed(s.Partner().Now())).String(), s.Balances()["subscription:revenue"])
			}
		})
	}
}

// tell reports the model, and moves the clock on the way so that bills fall due between changes.
func (m model) tell(s shop, reports []report) {
	for _, plan := range modelPlans {
		s.plan(plan.id, plan.amount, fmt.Sprintf("P%dM%dD", plan.months, plan.days))
	}
	s.Post("/api/clients/jsonArray", list(modelClients, func(i int) string { return fmt.Sprintf(`{"externalId": "c%d"}`, i) })).Want(200)
	for _, half := range []model{m[:len(m)/2], m[len(m)/2:]} {
		s.Post("/api/subscriptions/jsonArray", list(len(half), func(i int) string {
			return active(half[i].id, half[i].client, half[i].plan.id, half[i].start.Format(time.RFC3339), `"classifiers": {"region": "`+half[i].region+`"}`)
		})).Want(200)
	}
	for _, subscription := range m {
		for _, refund := range subscription.refunds {
			s.refund(subscription.id, refund.amount, refund.at.Format(time.RFC3339)).Want(200)
		}
	}
	for i, report := range reports {
		if report.send(s); i%15 == 0 {
			s.Wait(5 * day)
		}
	}
}

func (m model) compare(s shop, from, to time.Time, interval string) {
	query := fmt.Sprintf("from=%s&to=%s&interval=%s", from.Format(time.DateOnly), to.Format(time.DateOnly), interval)
	for filter, chosen := range map[string]chooser{
		"":                         func(modelSubscription, string) bool { return true },
		"&plan=monthly":            func(_ modelSubscription, plan string) bool { return plan == "monthly" },
		"&classifier=region:north": func(s modelSubscription, _ string) bool { return s.region == "north" },
	} {
		want := m.periods(from, to, interval, chosen)
		compareFigures(s.t, query+filter, want, s.metrics(query+filter).JSON("periods"))
		compareCohorts(s.t, query+filter, want, s.Get("/api/metrics/cohorts?"+query+filter).Want(200).JSON("cohorts"))
		compareMovements(s.t, query+filter, want, gjson.Parse(s.Get("/api/metrics/movements?"+query+filter).Want(200).Body))
	}
	byPlan := s.metrics(query + "&group_by=plan")
	for _, plan := range modelPlans {
		want := m.periods(from, to, interval, func(_ modelSubscription, id string) bool { return id == plan.id })
		group := byPlan.JSON(`groups.#(value=="` + plan.id + `").periods`)
		for _, period := range want {
			if len(period.closing)+len(period.movements) > 0 || group.Exists() {
				compareFigures(s.t, query+" on "+plan.id, want, group)
				break
			}
		}
	}
}

func sum(amounts map[string]int64) (total int64) {
	for _, amount := range amounts {
		total += amount
	}
	return total
}

func compareFigures(t *testing.T, query string, periods []modelPeriod, answer gjson.Result) {
	t.Helper()
	want, got := map[string]int64{}, map[string]int64{}
	for _, p := range periods {
		for name, figure := range map[string]int64{
			"mrr": sum(p.closing), "customers": int64(len(p.closing)), "opening_mrr": sum(p.opening),
			"opening_customers": int64(len(p.opening)), "churned_customers": int64(len(p.movements["churn"])),
			"new": sum(p.movements["new"]), "expansion": sum(p.movements["expansion"]), "contraction": sum(p.movements["contraction"]),
			"churn": sum(p.movements["churn"]), "reactivation": sum(p.movements["reactivation"]), "refunds": sum(p.movements["refunds"]),
		} {
			want[p.start+" "+name], got[p.start+" "+name] = figure, answer.Get(`#(start=="`+p.start+`").`+name).Int()
		}
	}
	same(t, query+": periods", len(periods), len(answer.Array()))
	same(t, query, want, got)

	mrr := sum(periods[0].opening)
	for _, p := range answer.Array() {
		mrr += p.Get("new").Int() + p.Get("expansion").Int() + p.Get("reactivation").Int() - p.Get("contraction").Int() - p.Get("churn").Int()
		same(t, query+": the opening MRR with the movements up to "+p.Get("end").String(), p.Get("mrr").Int(), mrr)
	}
}

func compareCohorts(t *testing.T, query string, periods []modelPeriod, answer gjson.Result) {
	t.Helper()
	want, got := map[string][2]int64{}, map[string][2]int64{}
	for i, first := range periods {
		for client := range first.movements["new"] {
			for _, p := range periods[i:] {
				left := want[first.start+" "+p.start]
				want[first.start+" "+p.start] = [2]int64{left[0] + min(1, p.closing[client]), left[1] + p.closing[client]}
			}
		}
	}
	for _, p := range answer.Get("#.periods|@flatten").Array() {
		got[p.Get("cohort").String()+" "+p.Get("start").String()] = [2]int64{p.Get("customers").Int(), p.Get("mrr").Int()}
	}
	same(t, query+": cohorts", want, got)
}

func compareMovements(t *testing.T, query string, periods []modelPeriod, answer gjson.Result) {
	t.Helper()
	want, got := map[string]int64{}, map[string]int64{}
	for _, p := range periods {
		for kind, clients := range p.movements {
			for client, amount := range clients {
				want[p.start+" "+kind+" "+client] = amount
			}
		}
	}
	for _, row := range answer.Array() {
		got[row.Get("start").String()+" "+row.Get("movement").String()+" "+row.Get("client_id").String()] += row.Get("amount").Int()
	}
	same(t, query+": movements", want, got)
}
