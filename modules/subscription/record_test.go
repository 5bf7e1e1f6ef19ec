package subscription_test

import (
	"fmt"
	"strings"
	"testing"

	"potluck/platform/testing/apitest"
)

func TestClientIsAnsweredAndReadBackAsReported(t *testing.T) {
	s := newShop(t)
	posted := s.Post("/api/clients/", `{
		"externalId": {"externalId": "shop#7"}, "name": " Zoë ", "email": "not an address", "description": null, "unknown": 1,
		"classifiers": {"source": "radio", "seats": 12, "trial": false, "none": null},
		"extCreationInstant": 1700000000123, "extLastModifiedInstant": ""}`).Want(200).Has(
		"externalId.externalId", "shop#7", "name", "Zoë", "email", "not an address", "description", "null",
		"classifiers", `{"seats":"12","source":"radio","trial":"false"}`,
		"extCreationInstant", "2023-11-14T22:13:20.123+0000", "extLastModifiedInstant", "null")
	same(t, "the client read back", posted.Body, s.Get("/api/clients/shop%237").Want(200).Body)
	s.Post("/api/clients", posted.Body).Want(200)
	s.Post("/api/clients", `{"externalId": "pairs", "classifiers": [{"key": "a", "value": "b"}]}`).Want(200).Has("classifiers.a", "b")
}

func TestIdenticalRecordChangesNothingAndDifferentOneIsRefused(t *testing.T) {
	s := newShop(t)
	s.subscribe("s", "ada", "basic", "2030-01-10")
	s.setStatus("s", "CANCELLED", "2030-02-01").Want(200)
	before := s.EventTypes()

	s.Post("/api/clients", `{"externalId": "ada", "name": "Ada"}`).Want(200)
	s.plan("basic", 3000, "1 MONTH")
	s.subscribe("s", "ada", "basic", "2030-01-09T21:00-03", `"amount": 3000`).Has("status", "CANCELLED")

	s.Post("/api/clients", `{"externalId": "ada", "name": "Eve"}`).Want(400, "a different client already has the id")
	s.Post("/api/plans", `{"externalId": "basic", "name": "A plan", "amount": 1, "currency": "USD", "planInterval": "P1M"}`).Want(400, "a different plan")
	s.Post("/api/subscriptions", active("s", "bob", "basic", "2030-01-10")).Want(400, "a different subscription")
	same(t, "events", before, s.EventTypes())
	s.wantBooks("30.00 USD", "")
}

func TestBatchIsAllOrNothingAndNamesTheItem(t *testing.T) {
	s := newShop(t)
	s.Post("/api/clients/jsonArray", `[{"externalId": "x"}, {"name": "no id"}]`).Want(400, "[1].externalId: is required")
	s.Post("/api/clients/jsonArray", `[{"externalId": "x"}, {"externalId": "y"}, {"externalId": "x", "name": "X"}]`).Want(400, "[2].externalId: a different")
	s.Post("/api/clients/jsonArray", `[{"externalId": "x"}, null]`).Want(400, "[1]: is required")
	s.Post("/api/clients/jsonArray", `{"externalId": "x"}`).Want(400, "must be an array")
	s.Get("/api/clients").Want(200).Has("#", "2")

	first := active("one", "ada", "basic", "2030-03-01")
	s.Post("/api/subscriptions/jsonArray", "["+first+","+active("two", "ada", "gold", "2030-03-01")+"]").Want(400, "[1].planId: there is no plan")
	s.wantBooks("", "")
	s.Post("/api/subscriptions/jsonArray", "["+first+","+first+"]").Want(200).Has("#.amount", "[3000,3000]")
	s.wantBooks("30.00 USD", "")
	for _, kind := range []string{"clients", "plans", "subscriptions"} {
		s.Post("/api/"+kind+"/jsonArray", `[]`).Want(200, "[]")
	}
}

func TestBadFieldsAreNamed(t *testing.T) {
	s := newShop(t)
	s.plan("old", 100, "P1M", `"state": "Inactive"`)
	const plan = `"externalId": "p", "name": "P", `
	const subscription = `"externalId": "s", "clientId": "ada", "planId": "basic", `
	for path, cases := range map[string]map[string]string{
		"/api/plans": {
			plan + `"amount": 1, "currency": "XYZ", "planInterval": "P1M"`:                "currency:",
			plan + `"amount": 9.5, "currency": "USD", "planInterval": "P1M"`:              "amount: must be a whole number of minor units",
			plan + `"amount": -1, "currency": "USD", "planInterval": "P1M"`:               "amount:",
			plan + `"amount": 1000000000000001, "currency": "USD", "planInterval": "P1M"`: "amount:",
			plan + `"amount": 1, "currency": "USD", "planInterval": "P0D"`:                "shorter than an hour",
			plan + `"amount": 1, "currency": "USD"`:                                       "planInterval: is required",
			`"externalId": "p", "amount": 1, "currency": "USD", "planInterval": "P1M"`:    "name: is required",
		},
		"/api/subscriptions": {
			subscription + `"status": "active"`:                                                      "extActivationDate: is required",
			subscription + `"status": "EXPIRED", "extActivationDate": "2030"`:                        "extEndDate: is required",
			subscription + `"status": "FAILED", "extActivationDate": "2030", "extEndDate": "2029"`:   "extEndDate: is before",
			subscription + `"status": "PAUSED"`:                                                      "status:",
			subscription + `"status": "ACTIVE", "extActivationDate": "20300101"`:                     "reads as the year 20300101",
			`"externalId": "s", "clientId": "eve", "planId": "basic", "status": "INACTIVE"`:          "clientId: there is no client",
			`"externalId": "s", "clientId": "ada", "planId": "old", "status": "INACTIVE"`:            "is inactive",
			subscription + `"status": "INACTIVE", "classifiers": {"a": {"nested": 1}}`:               "classifiers.a:",
			subscription + `"status": "INACTIVE", "name": "` + strings.Repeat("n", 501) + `", "x":0`: "name: is longer",
		},
	} {
		for fields, reason := range cases {
			s.Post(path, object(fields)).Want(400, reason)
		}
	}
	s.Get("/api/subscriptions").Want(200).Has("#", "0")
}

func TestFailuresHaveAReason(t *testing.T) {
	s := newShop(t)
	s.WithHeader("Content-Type", "text/plain").Post("/api/clients", `{"externalId": "x"}`).Want(400, `"reason":"Content-Type`)
	s.WithHeader("Content-Type", "").Post("/api/clients", `{"externalId": "x"}`).Want(400, `"reason":"Content-Type`)
	s.WithHeader("Content-Type", "Application/JSON; charset=UTF-8").Post("/api/clients", "\ufeff"+`{"externalId": "x"}`).Want(200)
	s.Post("/api/clients", `{"externalId": `).Want(400, "not valid JSON")
	s.WithKey("wrong").Get("/api/plans").Want(401, `"reason"`)
	s.Get("/api/metrics/nothing").Want(404, `"reason"`)
	s.Send("DELETE", "/api/plans/basic", "").Want(405, `"reason"`)
	s.setStatus("nobody", "CANCELLED", "2030").Want(400, "There is no subscription")
	s.refund("nobody", 1, "2030").Want(400, "There is no subscription")
	s.Get("/api/refunds/%20").Want(400, "There is no subscription")
	suite.Partner(t).Get("/api/clients/ada").Want(400, "There is no client")
}

func TestPathTakesFormEncodedIDsAndPrefersTheExactOne(t *testing.T) {
	s := newShop(t)
	for _, id := range []string{"a/b #1", "c d", "c+d", "e f+g"} {
		s.subscribe(id, "ada", "basic", "2030-01-01")
	}
	for path, id := range map[string]string{"a%2Fb+%231": "a/b #1", "a%2Fb%20%231": "a/b #1", "c+d": "c+d", "c%20d": "c d", "e+f%2Bg": "e f+g"} {
		s.Get("/api/subscriptions/"+path).Want(200).Has("externalId.externalId", id)
	}
	s.refund("a/b #1", 100, "2030-02-01").Want(200).Has("subsId.externalId", "a/b #1")
}

func TestListsArePagedAndFilteredByCurrentState(t *testing.T) {
	s := newShop(t)
	s.subscribe("1", "ada", "basic", "2030-01-01")
	s.subscribe("2", "bob", "basic", "2030-01-01")
	s.subscribe("3", "bob", "basic", "2030-01-01")
	s.change("2", "2030-02-01", `"planId": "pro"`).Want(200)
	s.setStatus("3", "EXPIRED", "2030-02-01").Want(200)
	for query, ids := range map[string]string{
		"": `["1","2","3"]`, "after=1&limit=1": `["2"]`, "clientId=bob": `["2","3"]`, "clientId=eve": `[]`,
		"planId=pro": `["2"]`, "status=active&planId=basic": `["1"]`,
	} {
		s.Get("/api/subscriptions?"+query).Want(200).Has("#.externalId.externalId", ids)
	}
	s.Get("/api/plans?after=basic").Want(200).Has("#.amount", "[10000]")
	s.Get("/api/plans/pro").Want(200).Has("planInterval", "P1M", "state", "ACTIVE")
	s.Get("/api/clients?limit=1").Want(200).Has("#.name", `["Ada"]`)
	s.Get("/api/clients?limit=0").Want(400, "limit:")
}

func TestConcurrentReportsCountOnce(t *testing.T) {
	s := newShop(t)
	same(t, "statuses of one subscription", map[int]int{200: 8}, apitest.Race(8, func(int) *apitest.Response {
		return s.Post("/api/subscriptions", active("s", "ada", "basic", "2030-03-01"))
	}))
	same(t, "statuses of rivals for an id", map[int]int{200: 1, 400: 1}, apitest.Race(2, func(i int) *apitest.Response {
		return s.Post("/api/subscriptions", active("rival", []string{"ada", "bob"}[i], "basic", "2030-03-01", `"amount": 0`))
	}))
	same(t, "statuses of one client's writes", map[int]int{200: 12}, apitest.Race(12, func(i int) *apitest.Response {
		if i%3 == 0 {
			return s.change("s", fmt.Sprintf("2030-03-%d", 10+i), fmt.Sprintf(`"amount": %d`, 1000+i), force)
		}
		return s.Post("/api/subscriptions", active(fmt.Sprint("more", i), "ada", "pro", "2030-03-02"))
	}))
	s.metrics("from=2030-03-01&to=2030-03-31").Has("periods.0.new", "81009", "periods.0.customers", "1")
	s.wantBooks("830.00 USD", "")
}
