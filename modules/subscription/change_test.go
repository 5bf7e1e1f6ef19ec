package subscription_test

import (
	"slices"
	"testing"
)

func TestStatusRules(t *testing.T) {
	s := newShop(t)
	statuses := []string{"ACTIVE", "EXPIRED", "FAILED", "CANCELLED", "INACTIVE", "DELETED"}
	for _, from := range statuses {
		for _, to := range statuses {
			id := from + "-" + to
			s.subscribe(id, "ada", "basic", "2030-01-01", `"amount": 0`)
			if from != "ACTIVE" {
				s.setStatus(id, from, "2030-01-15").Want(200).Has("status", from, "extEndDate", "2030-01-15T00:00:00.000+0000")
			}
			if from == "ACTIVE" && to != "ACTIVE" || to == "ACTIVE" && slices.Contains([]string{"INACTIVE", "FAILED"}, from) {
				s.setStatus(id, to, "2030-02-01").Want(200).Has("status", to)
				continue
			}
			s.setStatus(id, to, "2030-02-01").Want(400, "needs force")
			if from == "DELETED" && to != "ACTIVE" {
				to = from
			}
			s.setStatus(id, id[len(from)+1:], "2030-02-01", force).Want(200).Has("status", to)
		}
	}
}

func TestRepeatedChangeDoesNothingAndEveryOtherIsKept(t *testing.T) {
	s := newShop(t)
	s.subscribe("s", "ada", "basic", "2030-01-01")
	for range 2 {
		s.setStatus("s", "ACTIVE", "2030-01-01").Want(200)
		s.setStatus("s", "FAILED", "2030-01-20").Want(200)
		s.setStatus("s", "ACTIVE", "2030-02-10").Want(200)
		s.change("s", "2030-02-15", `"amount": 3500`).Want(200)
		s.setStatus("s", "CANCELLED", "2030-03-02").Want(200).Has("canceledAt", "2030-03-02T00:00:00.000+0000")
	}
	s.Get("/api/subscriptions/s/changes").Want(200).Has("#.newStatus", `["FAILED","ACTIVE",null,"CANCELLED"]`, "2.amount", "3500")
	same(t, "events", []string{
		"subscription.subscriptions_added", "subscription.status_changed", "subscription.status_changed",
		"subscription.terms_changed", "subscription.status_changed",
	}, s.EventTypes()[3:])
	s.wantBooks("65.00 USD", "")
}

func TestOverruledChangeCanBeForcedBack(t *testing.T) {
	s := newShop(t)
	s.subscribe("s", "ada", "basic", "2030-01-01")
	s.setStatus("s", "CANCELLED", "2030-02-01").Want(200)
	s.setStatus("s", "ACTIVE", "2030-02-01", force).Want(200).Has("status", "ACTIVE", "extEndDate", "null", "canceledAt", "null")
	s.setStatus("s", "CANCELLED", "2030-02-01").Want(200).Has("status", "ACTIVE")
	s.wantBooks("90.00 USD", "")
	s.setStatus("s", "CANCELLED", "2030-02-01", force).Want(200).Has("status", "CANCELLED")
	s.wantBooks("30.00 USD", "")
}

func TestChangeDatedBeforeTheLastNeedsForce(t *testing.T) {
	s := newShop(t)
	s.subscribe("s", "ada", "basic", "2030-01-01")
	s.setStatus("s", "CANCELLED", "2029-12-31").Want(400, "dateOfChange: is before the last change")
	s.setStatus("s", "INACTIVE", "2030-02-20").Want(200)
	s.setStatus("s", "ACTIVE", "2030-02-19").Want(400, "dateOfChange: is before the last change")
	s.change("s", "2030-02-10", `"amount": 1`).Want(200)
	s.change("s", "2030-02-01", `"amount": 2`).Want(400, "needs force")
	s.change("s", "2030-02-01", `"amount": 2`, force).Want(200).Has("amount", "1")
	s.wantBooks("30.02 USD", "")
}

func TestCancellingBeforeTheStartBillsNothing(t *testing.T) {
	s := newShop(t)
	s.subscribe("s", "ada", "basic", "2030-02-01")
	s.setStatus("s", "CANCELLED", "2030-01-20", force).Want(200).Has("status", "CANCELLED")
	s.metrics("from=2030-01-01&to=2030-02-28").Has("periods.#.mrr", "[0,0]")
	s.wantBooks("", "")
}

func TestFirstReportCanHoldAWholeLife(t *testing.T) {
	s := newShop(t)
	report := func(id, fields string) {
		s.Post("/api/subscriptions", object(`"externalId": "`+id+`", "clientId": "ada", "planId": "basic"`, fields)).Want(200)
	}
	report("ended", `"amount": 1, "status": "EXPIRED", "extActivationDate": "2030-01-01", "extEndDate": "2030-02-01"`)
	report("ending", `"amount": 10, "status": "ACTIVE", "extActivationDate": "2030-01-01", "extEndDate": "2030-03-01"`)
	report("waiting", `"amount": 100, "status": "INACTIVE"`)
	report("undated", `"amount": 1000, "status": "CANCELLED", "extEndDate": "2030-03-01"`)
	s.setStatus("waiting", "ACTIVE", "2030-02-03").Want(200).Has("extActivationDate", "2030-02-03T00:00:00.000+0000")
	s.Get("/api/subscriptions/ending").Want(200).Has("status", "ACTIVE", "extEndDate", "2030-03-01T00:00:00.000+0000")
	s.metrics("from=2030-01-01&to=2030-03-31").Has("periods.#.mrr", "[11,110,100]")
	s.wantBooks("2.21 USD", "")
}

func TestChangeOfTerms(t *testing.T) {
	s := newShop(t)
	s.plan("closed", 1, "P1M", `"state": "INACTIVE"`)
	s.Post("/api/plans", `{"externalId": "yen", "name": "Y", "amount": 1, "currency": "jpy", "planInterval": "P1M"}`).Want(200)
	s.subscribe("s", "ada", "basic", "2029-12-05", `"amount": 2500`)
	s.change("s", "2030-01-20").Want(400, "at least one of")
	s.change("s", "2030-01-20", `"amount": 1, "newStatus": "FAILED"`).Want(400, "either")
	s.change("s", "2030-01-20", `"planId": "gold"`).Want(400, "there is no plan")
	s.change("s", "2030-01-20", `"planId": "closed"`).Want(400, "is inactive")
	s.change("s", "2030-01-20", `"planId": "yen"`).Want(400, "the plan is in JPY")

	s.change("s", "2030-01-20", `"planId": "pro"`).Want(200).Has("planId", "pro", "amount", "10000")
	s.change("s", "2030-02-20", `"amount": 96000, "subsInterval": "P1Y"`).Want(200).Has("planId", "pro", "subsInterval", "P1Y")
	s.Get("/api/metrics").Want(400, "currency: is required")
	s.metrics("from=2029-12-01&to=2030-02-28&currency=usd").Has(
		"periods.#.mrr", "[2500,10000,8000]", "periods.#.expansion", "[0,7500,0]", "periods.#.contraction", "[0,0,2000]")
	// 25 on 5 December and 5 January, 100 on 5 February, and the year from 20 February.
	s.wantBooks("1110.00 USD", "")
}
