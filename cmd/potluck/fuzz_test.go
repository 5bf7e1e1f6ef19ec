package main

import (
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"potluck/platform/app"
	"potluck/platform/auth"
	"potluck/platform/config"
	"potluck/platform/database"
	"potluck/platform/partner"
	"potluck/platform/secret"
	"potluck/platform/testing/testdb"
)

// samples are a call for each of the modules' decoders, and what it answers. They run in order, so
// that each finds the records of those before. CARD, GOAL and PAGE stand for the first of their kind.
var samples = []struct {
	call, query, body string
	status            int
}{
	{"POST /api/Savings", "", `<SavingGoal><ExternalItemId>8</ExternalItemId><Name>A</Name><GoalAmount>900</GoalAmount><EndDate>6/1/2098</EndDate>` +
		`<PaymentProviders><PaymentProvider><ProviderName>Amazon</ProviderName></PaymentProvider></PaymentProviders></SavingGoal>`, 200},
	{"POST /api/SavingGoal/GOAL/Contributions", "", `<Contribution><Amount>1.5</Amount><Message>Hi</Message><ProviderName>Amazon</ProviderName></Contribution>`, 200},
	{"POST /api/accounts", "", `{"start_date": "2020-01-01T09:00:00Z", "end_date": "2099-01-01T09:00:00Z", "amount": "9000000", "account_type": "Gift cards"}`, 201},
	{"POST /api/accounts/CARD/redemptions", "", `{"amount": "0.01", "merchant_reference": "A1", "description": "Tea"}`, 201},
	{"POST /api/accounts/imports", "", "code;balance;end_date\nAAAA-BBBB-1;\"1,50\";2098-01-31\n", 201},
	{"GET /api/accounts", "q=AAAA&status=open&limit=2", "", 200},
	{"POST /api/v1/fundraising_pages", "", `{"title": "Roof", "identifiers": ["a:1"]}`, 200},
	{"POST /api/v1/fundraising_pages/PAGE/record_donation_helper", "", `{"amount": 3, "currency": "USD", "action_date": "2024-01-01T00:00:00Z",
		"recipients": [{"display_name": "A", "amount": 3}], "add_tags": ["b"], "person": {"given_name": "Mei", "custom_fields": {"c": "d"},
		"email_addresses": [{"address": "mei@example.com", "primary": true}], "phone_numbers": [{"number": "+1 555 0100"}]}}`, 200},
	{"GET /api/v1/donations", "page=1&per_page=2", "", 200},
	{"POST /api/clients", "", `{"name": "Ada", "classifiers": {"source": "radio"}, "externalId": {"externalId": "ada"}}`, 200},
	{"POST /api/plans", "", `{"amount": 4000, "currency": "CHF", "planInterval": "P1M", "state": "ACTIVE", "name": "A", "externalId": {"externalId": "a"}}`, 200},
	{"POST /api/subscriptions", "", `{"extActivationDate": 1704873600000, "status": "ACTIVE", "clientId": "ada", "planId": "a", "externalId": {"externalId": "s"}}`, 200},
	{"POST /api/subscriptions/s/changes", "", `{"amount": 5500, "dateOfChange": "2024-02-20"}`, 200},
	{"POST /api/refunds/s", "", `{"amount": 15, "dateOfChange": "2024-03-21T08:00:00.000+0000"}`, 200},
	{"GET /api/metrics", "currency=CHF&from=2024-02-01&to=2024-03-31", "", 200},
	{"POST /api/v1.1/purchases", "", "purchase_name=Cabin&purchase_cost=700.00&min_people=2&max_people=9&commit_deadline=2098-01-01&purchase_id=p", 201},
	{"POST /api/v1.1/purchases/p/invitees", "", "user_email=ana@example.com&number_of_spots=1", 201},
	{"GET /platform/v1/statement", "depth=2&from=2024-01-01", "", 200},
}

var firstRecords = map[string]*regexp.Regexp{
	"GOAL": regexp.MustCompile(`<Id>(\d+)`), "CARD": regexp.MustCompile(`"code":"(\w+)`), "PAGE": regexp.MustCompile(`([\w-]+)/record_donation_helper`),
}

// The server runs in this process, for the fuzzer to see its coverage. It works no jobs and has no
// outbound client, so that no URL in an input can be fetched.
func FuzzNoInputGivesAServerError(f *testing.F) {
	core, logs := observer.New(zap.ErrorLevel)
	handler, key := serverInProcess(f, zap.New(core))
	ids := map[string]string{}
	try := func(t testing.TB, sample int, query, body string) *httptest.ResponseRecorder {
		method, path, _ := strings.Cut(samples[sample].call, " ")
		for name, id := range ids {
			path = strings.Replace(path, name, id, 1)
		}
		request, err := caller{name: "shop", key: key}.request(method, path, body)
		must(t, err)
		request.URL.RawQuery += "&" + query
		response := httptest.NewRecorder()
		handler.ServeHTTP(response, request)
		return response
	}
	for n, sample := range samples {
		response := try(f, n, sample.query, sample.body)
		if response.Code != sample.status {
			f.Fatalf("%s gave %d: %s", sample.call, response.Code, response.Body)
		}
		for name, pattern := range firstRecords {
			if found := pattern.FindStringSubmatch(response.Body.String()); found != nil && ids[name] == "" {
				ids[name] = found[1]
			}
		}
		f.Add(uint8(n), sample.query, sample.body)
	}
	f.Fuzz(func(t *testing.T, chosen uint8, query, body string) {
		sample := int(chosen) % len(samples)
		if status := try(t, sample, query, body).Code; status >= 500 || logs.Len() > 0 {
			t.Fatalf("%s gave %d, and logged %v", samples[sample].call, status, logs.TakeAll())
		}
	})
}

func serverInProcess(t testing.TB, log *zap.Logger) (handler http.Handler, key string) {
	db, err := database.Open(t.Context(), testdb.URL(t), 4)
	must(t, err)
	t.Cleanup(func() { _ = db.Close() })
	serverKey, err := secret.ParseKey(secret.GenerateKey())
	must(t, err)
	settings := config.Default()
	settings.PublicURL = "https://pay.example.com"
	a, err := app.New(settings, log, db, serverKey, modules...)
	must(t, err)
	a.Outbound = nil
	_, key, err = a.AddPartner(t.Context(), partner.Draft{Name: "shop", Sandbox: true}, auth.Draft{})
	must(t, err)
	handler, err = a.Server()
	must(t, err)
	return handler, key
}
