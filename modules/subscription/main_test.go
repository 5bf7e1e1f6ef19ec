package subscription_test

import (
	"fmt"
	"maps"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"potluck/modules/subscription/module"
	"potluck/platform/app"
	"potluck/platform/testing/apitest"
)

var suite = &apitest.Suite{Modules: []app.Builder{module.New}, Credential: apitest.Basic}

func TestMain(m *testing.M) { os.Exit(suite.Main(m)) }

// shop is a partner whose clock stands at noon on 4 March 2030.
type shop struct {
	*apitest.Client
	t *testing.T
}

// newShop has the clients ada and bob, and the plans basic (30.00 a month) and pro (100.00 a month).
func newShop(t *testing.T) shop {
	t.Helper()
	t.Parallel()
	s := shop{suite.Partner(t), t}
	s.Post("/api/clients/jsonArray", `[{"externalId": "ada", "name": "Ada"}, {"externalId": "bob"}]`).Want(200)
	s.plan("basic", 3000, "P1M")
	s.plan("pro", 10000, "P1M")
	return s
}

func object(fields ...string) string { return "{" + strings.Join(fields, ", ") + "}" }

func list(count int, item func(i int) string) string {
	items := make([]string, count)
	for i := range items {
		items[i] = item(i)
	}
	return "[" + strings.Join(items, ", ") + "]"
}

func (s shop) plan(id string, amount int64, interval string, more ...string) {
	s.t.Helper()
	s.Post("/api/plans", object(append(more, fmt.Sprintf(
		`"externalId": %q, "name": "A plan", "amount": %d, "currency": "USD", "planInterval": %q`, id, amount, interval))...)).Want(200)
}

func active(id, client, plan, from string, more ...string) string {
	return object(append(more, fmt.Sprintf(
		`"externalId": %q, "clientId": %q, "planId": %q, "status": "ACTIVE", "extActivationDate": %q`, id, client, plan, from))...)
}

func (s shop) subscribe(id, client, plan, from string, more ...string) *apitest.Response {
	s.t.Helper()
	return s.Post("/api/subscriptions", active(id, client, plan, from, more...)).Want(200)
}

const force = `"force": true`

func (s shop) setStatus(id, status, at string, more ...string) *apitest.Response {
	s.t.Helper()
	return s.Send("PUT", "/api/subscriptions/"+url.QueryEscape(id), object(append(more, fmt.Sprintf(`"newStatus": %q, "dateOfChange": %q`, status, at))...))
}

func (s shop) change(id, at string, fields ...string) *apitest.Response {
	s.t.Helper()
	return s.Post("/api/subscriptions/"+id+"/changes", object(append(fields, fmt.Sprintf(`"dateOfChange": %q`, at))...))
}

func (s shop) refund(id string, amount int64, at string, more ...string) *apitest.Response {
	s.t.Helper()
	return s.Post("/api/refunds/"+url.QueryEscape(id), object(append(more, fmt.Sprintf(`"amount": %d, "dateOfChange": %q`, amount, at))...))
}

func (s shop) metrics(query string) *apitest.Response {
	s.t.Helper()
	return s.Get("/api/metrics?" + query).Want(200)
}

// wantBooks lets the sweep run, and compares the revenue and refunds accounts. Empty is zero.
func (s shop) wantBooks(revenue, refunds string) {
	s.t.Helper()
	s.Wait(0)
	balances := s.Balances()
	maps.DeleteFunc(balances, func(name, _ string) bool { return name == "subscription:customers" })
	want := map[string]string{"subscription:revenue": revenue, "subscription:refunds": refunds}
	maps.DeleteFunc(want, func(_, balance string) bool { return balance == "" })
	same(s.t, "balances", want, balances)
}

func same[T any](t *testing.T, what string, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}
