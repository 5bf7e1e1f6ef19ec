package main

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/jmoiron/sqlx"

	"potluck/platform/server"
	"potluck/platform/testing/apitest"
)

var (
	parameter = regexp.MustCompile(`[:*]\w+`)
	anyUUID   = regexp.MustCompile(`[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}`)
	// anyID finds the values in an answer that could name a record.
	anyID = regexp.MustCompile(`(?i)(?:id|reference)(?:":"?|>)([^"<,{}]+)|/(` + anyUUID.String() + `)`)
)

// records finds, for each parameter of each route, a record of the owner's that it can name. It
// tries values until the owner's own GET succeeds, so a new route needs no word here as long as
// the demo has a record for it.
type records struct {
	owner  caller
	routes []server.Route
	// paths maps a route, up to one of its parameters, to the same with real values.
	paths map[string]string
	// private are the ids, among those, that could not turn up in another partner's answer by chance.
	private []string
	spares  []string
}

func findRecords(owner caller, db *sqlx.DB, routes []server.Route) *records {
	r := &records{owner: owner, routes: routes, paths: map[string]string{}, spares: addRarerRecords(owner)}
	var contribution string
	must(owner.t, db.Get(&contribution, `SELECT max(id) FROM savings.contributions`))
	r.spares = append(r.spares, contribution)
	for _, route := range routes {
		if !route.ForPeople && (strings.HasPrefix(route.Path, "/api/") || strings.HasPrefix(route.Path, "/platform/")) {
			r.resolve(route.Path)
		}
	}
	return r
}

// addRarerRecords makes what no list shows or the demo may lack, and returns its ids.
func addRarerRecords(c caller) []string {
	receiver := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	c.t.Cleanup(receiver.Close)
	webhook := c.call("POST", "/platform/v1/webhooks", `{"url": "`+receiver.URL+`", "types": ["giftcard.issued"]}`, 201).field("id")
	code := issueCard(c, "50")
	apitest.Eventually(c.t, "the webhook has a delivery", func() bool {
		return anyUUID.MatchString(c.call("GET", "/platform/v1/webhooks/"+webhook+"/deliveries", "", 200).body)
	})
	return []string{
		code, strings.TrimPrefix(createGoal(c, ""), "/api/SavingGoal/"),
		c.call("POST", "/api/accounts/"+code+"/redemptions", `{"amount": 5}`, 201).field("reference"),
		c.call("POST", "/api/accounts/"+code+"/authorizations", `{"amount": 5}`, 201).field("reference"),
		c.call("GET", "/api/subscriptions?limit=1", "", 200).field("externalId"),
	}
}

func (r *records) resolve(pattern string) {
	for _, at := range parameter.FindAllStringIndex(pattern, -1) {
		stem := pattern[:at[1]]
		if r.paths[stem] != "" {
			continue
		}
		collection := r.fill(server.Route{Path: pattern[:at[0]]})
		candidates := append(r.idsIn(collection), r.spares...)
		found := slices.IndexFunc(candidates, func(id string) bool { return r.exists(stem, collection+url.PathEscape(id)) })
		if found < 0 {
			r.owner.t.Fatalf("the demo has no record for %s: seed one, or add it in addRarerRecords", stem)
		}
		r.paths[stem] = collection + url.PathEscape(candidates[found])
		if len(candidates[found]) >= 12 {
			r.private = append(r.private, candidates[found])
		}
	}
}

func (r *records) get(path string) (body string, ok bool) {
	request, err := r.owner.request("GET", path, "")
	must(r.owner.t, err)
	status, body, err := send(request)
	must(r.owner.t, err)
	return body, status == 200
}

func (r *records) idsIn(collection string) (ids []string) {
	body, _ := r.get(collection)
	for _, match := range anyID.FindAllStringSubmatch(body, -1) {
		if id := match[1] + match[2]; !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}

// exists reads the record, or something below it. It wants a record that has records below it, if
// routes go that deep. With no route to read it by, its being listed has to do.
func (r *records) exists(stem, path string) bool {
	read := false
	for _, route := range r.routes {
		rest, below := strings.CutPrefix(route.Path, stem)
		if !below || route.Method != "GET" {
			continue
		}
		inner := parameter.FindStringIndex(rest)
		if inner != nil && !slices.ContainsFunc(r.idsIn(path+rest[:inner[0]]), func(id string) bool { return !strings.Contains(path, id) }) {
			return false
		}
		if inner == nil && !read {
			if _, read = r.get(path + rest); !read {
				return false
			}
		}
	}
	return read || anyUUID.MatchString(path[strings.LastIndex(path, "/"):])
}

// fill gives a page the owner's name, and otherwise values that name nothing.
func (r *records) fill(route server.Route) string {
	at := parameter.FindAllStringIndex(route.Path, -1)
	if len(at) == 0 {
		return route.Path
	}
	end := at[len(at)-1][1]
	if known := r.paths[route.Path[:end]]; known != "" {
		return known + route.Path[end:]
	}
	return parameter.ReplaceAllString(strings.ReplaceAll(route.Path, ":partner", r.owner.name), "unknown")
}
