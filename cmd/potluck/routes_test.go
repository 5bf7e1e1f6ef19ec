package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"potluck/platform/app"
	"potluck/platform/auth"
	"potluck/platform/cluster"
	"potluck/platform/partner"
	"potluck/platform/server"
	"potluck/platform/testing/process"
	"potluck/web/console"
)

// anyBody has what most calls require, so that they get as far as looking their subject up.
const anyBody = `{"amount": 1, "currency": "USD", "reason": "x", "end_date": "2098-01-01T00:00:00Z", "dateOfChange": "2098-01-01",
	"newStatus": "CANCELLED", "action": "cancel", "user_email": "mallory@example.com", "email": "mallory@example.com",
	"_links": {"osdi:person": {"href": "PERSON"}}}`

// keyless are the calls of the APIs that are meant to work with no key.
var keyless = []string{
	"POST /api/v1/fundraising_pages/:page/record_donation_helper", "POST /api/v1/fundraising_pages/:page/donations",
}

// walk tries every route that the server has, on the demo partner's records.
type walk struct {
	*records
	stranger, revoked caller
	strangersPerson   string
	// allBut has, for each scope, a key of the owner's with every other scope.
	allBut map[string]caller
	app    *app.App
}

// watchfulFlags suit a server for keepOthersOut.
var watchfulFlags = []string{"--failures-per-minute", "0", "--log-level", "debug", "--metrics-listen", "127.0.0.1:0", "--allow-outbound", "127.0.0.1"}

// keepOthersOut walks every route of a demo server, and then looks for secrets in all that it logged.
func keepOthersOut(potluck installation, demo *process.Server) {
	t, owner, banner := potluck.t, stillDemo(potluck.t, demo), answer{potluck.t, demo.Banner}
	share, err := cluster.Open(t.Context(), cluster.Options{DataDir: potluck.DataDir()})
	must(t, err)
	t.Cleanup(func() { must(t, share.Close()) })
	db := connectTo(t, share.URL())
	a := potluck.open(db)
	handler, err := a.Server(console.Surface(a))
	must(t, err)
	w := newWalk(a, findRecords(owner, db, handler.Routes()))

	// Reading events gives them their places, and the rest is written by the server's own loops.
	changing := []string{
		"platform.keys", "platform.events", "platform.deliveries", "platform.webhooks", "ledger.seals",
		"console.requests", "console.daily_totals", "console.folds",
	}
	before := contents(t, db, "demo", changing...)
	for _, route := range handler.Routes() {
		w.try(route)
	}
	if after := contents(t, db, "demo", changing...); !maps.Equal(before, after) || len(before) < 30 {
		t.Errorf("the owner's data went from\n%v to\n%v", before, after)
	}
	owner.call("GET", w.paths["/platform/v1/webhooks/:id"]+"/deliveries", "", 200)
	t.Logf("%d routes were walked.", len(handler.Routes()))

	secrets := append(useSecrets(potluck, owner, banner, db), w.stranger.key, w.revoked.key, w.allBut["giftcard"].key)
	wantNone(owner, db, secrets, demo.Log, banner.find(`Metrics are at (\S+)`))
}

// stillDemo stops the demo's clock once all that is due has been done, so that its data stays as it is.
func stillDemo(t *testing.T, server *process.Server) caller {
	c := caller{t, server.URL, "demo", answer{t, server.Banner}.find(`(potluck_\w+)`)}
	c.call("POST", "/platform/v1/clock", fmt.Sprintf(`{"now": %q}`, time.Now().Add(time.Hour).Format(time.RFC3339)), 200)
	return c
}

func newWalk(a *app.App, found *records) *walk {
	t, w := found.owner.t, &walk{records: found, app: a, allBut: map[string]caller{}}
	_, key, err := a.AddPartner(t.Context(), partner.Draft{Name: "stranger", Sandbox: true}, auth.Draft{})
	must(t, err)
	w.stranger = caller{t, w.owner.base, "stranger", key}
	w.strangersPerson = w.stranger.call("POST", "/api/v1/people", `{"given_name": "Mallory"}`, 200).find(`"self":{"href":"(.*?)"`)
	demo, err := a.Partners.Named(t.Context(), "demo")
	must(t, err)
	addKey := func(scopes ...string) (auth.Key, caller) {
		added, text, err := a.Keys.Add(t.Context(), a.DB, demo, auth.Draft{Scopes: scopes})
		must(t, err)
		return added, caller{t, w.owner.base, "demo", text}
	}
	var spent auth.Key
	spent, w.revoked = addKey()
	_, err = a.Keys.Revoke(t.Context(), demo, spent.ID, 0)
	must(t, err)
	var scopes []string
	for _, module := range a.Modules {
		scopes = append(scopes, module.Name)
	}
	for n, scope := range scopes {
		_, w.allBut[scope] = addKey(slices.Concat(scopes[:n], scopes[n+1:])...)
	}
	return w
}

func (w *walk) try(route server.Route) {
	scope, isAPI := w.scopeOf(route)
	switch {
	case route.Method == "OPTIONS":
		w.want(w.owner.anonymous(), route, "a browser's question", 204)
	case isAPI:
		w.tryCall(route, scope)
	case strings.HasPrefix(route.Path, "/console") && !strings.Contains(route.Path, "/sign-in") && !strings.Contains(route.Path, "/welcome"):
		w.want(w.owner.anonymous(), route, "nobody", 303, 401)
		w.want(w.owner, route, "a key instead of a session", 303, 401)
	default:
		// What is left is public, or opened by a link that the walk does not have.
		w.want(w.stranger, route, "no link", 200, 303, 400, 401, 403, 404, 410)
	}
}

func (w *walk) tryCall(route server.Route, scope string) {
	w.want(w.revoked, route, "a revoked key", 401)
	if !slices.Contains(keyless, route.Method+" "+route.Path) {
		w.want(w.owner.anonymous(), route, "no key", 401)
	}
	w.want(w.allBut[scope], route, "a key for every other scope", 403)
	switch {
	case !strings.Contains(route.Path, ":"):
		w.want(w.stranger, route, "another partner's key", 200, 201, 400)
	case scope == "subscription":
		// This API answers an unknown id with 400.
		if body := w.want(w.stranger, route, "another partner's key", 400); !strings.Contains(body, "here is no ") {
			w.owner.t.Errorf("%s %s was refused for another reason: %s", route.Method, route.Path, body)
		}
	default:
		w.want(w.stranger, route, "another partner's key", 403, 404)
	}
}

func (w *walk) scopeOf(route server.Route) (scope string, isAPI bool) {
	for _, module := range w.app.Modules {
		for _, surface := range module.Surfaces {
			for _, prefix := range surface.Prefixes {
				if !route.ForPeople && strings.HasPrefix(route.Path+"/", strings.TrimSuffix(prefix, "/")+"/") {
					return module.Name, true
				}
			}
		}
	}
	if strings.HasPrefix(route.Path, "/api/") {
		w.owner.t.Errorf("%s belongs to no module", route.Path)
	}
	return "", false
}

func (w *walk) want(c caller, route server.Route, who string, statuses ...int) string {
	path, body := w.fill(route), ""
	switch {
	case route.Method == "GET":
	case strings.HasPrefix(path, "/api/Saving"), strings.HasPrefix(path, "/api/Contribution"):
		body = `<Contribution><Amount>1</Amount><ProviderName>PayPal</ProviderName></Contribution>`
	default:
		body = strings.Replace(anyBody, "PERSON", w.strangersPerson, 1)
	}
	request, err := c.request(route.Method, path, body)
	must(c.t, err)
	status, content, err := send(request)
	must(c.t, err)
	if !slices.Contains(statuses, status) {
		c.t.Errorf("%s %s with %s gave %d, want one of %v: %.200s", route.Method, route.Path, who, status, statuses, content)
	}
	for _, id := range w.private {
		if strings.Contains(content, id) && !strings.Contains(path, id) {
			c.t.Errorf("%s %s with %s shows the owner's %s", route.Method, route.Path, who, id)
		}
	}
	return content
}
