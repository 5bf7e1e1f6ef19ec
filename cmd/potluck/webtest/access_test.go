package webtest_test

import (
	"cmp"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"potluck/platform/admin"
	"potluck/platform/testing/apitest"
	"potluck/platform/testing/consoletest"
	"potluck/web/console"
	"potluck/web/kit"
)

// The rules are written out here, apart from the routes' own declarations, so that a slip in either shows.
var (
	forOwners = regexp.MustCompile(`^/console/(team|audit|partners/add)|/keys/|/webhooks/(add|:id/remove)|` +
		`/settings/(groups|secrets|modules|providers/groups)`)
	forOperators = regexp.MustCompile(`/mail|/giftcard/cards/codes`)
	notForStaff  = regexp.MustCompile(`^/console/(team|audit|partners|requests)|/settings/(modules|providers/groups)|/bank-transfer`)
	parameter    = regexp.MustCompile(`:\w+`)
)

func mayHave(access admin.Access, route console.Route) bool {
	switch {
	case strings.HasPrefix(route.Pattern, "/console/account"):
		return true
	case access.Staff() && notForStaff.MatchString(route.Pattern):
		return false
	case forOwners.MatchString(route.Pattern):
		return access.Role == kit.Owner
	case route.Action != nil || forOperators.MatchString(route.Pattern):
		return access.Role != kit.Viewer
	}
	return true
}

// attempts returns the answers to a GET and, for an action that should be refused, to a POST with a good token.
func attempts(who *consoletest.Admin, token string, route console.Route, path string, allowed bool) []*apitest.Response {
	answers := []*apitest.Response{who.Client.Get(path)}
	if route.Action != nil && !allowed {
		answers = append(answers, who.Client.Post(path, "form_token="+url.QueryEscape(token)))
	}
	return answers
}

func formToken(who *consoletest.Admin) string {
	return who.Open("/console/account/password").Form().Values.Get("form_token")
}

func TestEveryRouteAsEachRoleAndAsNobody(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	routes := console.Routes(shop.Server.App)
	pathOf := func(route console.Route) string {
		return parameter.ReplaceAllString(strings.Replace(route.Pattern, ":partner", shop.Name, 1), "0")
	}
	for _, role := range admin.Roles {
		for _, who := range []*consoletest.Admin{consoletest.SignIn(t, shop, role), consoletest.SignInStaff(t, shop, role)} {
			token := formToken(who)
			for _, route := range routes {
				allowed := mayHave(who.Access, route)
				for _, answer := range attempts(who, token, route, pathOf(route), allowed) {
					if refused := answer.Status == http.StatusForbidden; refused == allowed || answer.Status >= 500 || answer.Status/100 == 3 {
						t.Errorf("%s answers %d to a %s (staff: %t)", route.Pattern, answer.Status, role, who.Staff())
					}
				}
			}
		}
	}
	owner, nobody := consoletest.SignIn(t, shop, kit.Owner), consoletest.Nobody(t, shop)
	for _, route := range routes {
		for _, answer := range attempts(nobody, "", route, pathOf(route), false) {
			if !strings.HasPrefix(answer.Header.Get("Location"), "/console/sign-in?") {
				t.Errorf("%s answers %d to nobody", route.Pattern, answer.Status)
			}
		}
	}
	form := owner.Open("giftcard/cards/issue").Form("amount", "5", "reason", "Prize")
	owner.Client.WithHeader("Sec-Fetch-Site", "cross-site").Post(form.URL, form.Values.Encode()).Want(403)
	form.With("form_token", formToken(consoletest.SignIn(t, shop, kit.Owner))).Post().Want(403, "another sign-in")
	if balances := shop.Balances(); len(balances) > 0 {
		t.Errorf("money has moved: %v", balances)
	}
}

// tryAsAStranger has another partner's owner try every route of a partner that has records with the text.
func tryAsAStranger(t *testing.T, theirs *apitest.Client, stops []stop, text string) {
	ours := suite.Partner(t)
	stranger := consoletest.SignInStaff(t, ours, kit.Owner)
	token, reached := formToken(stranger), map[string]string{}
	for _, s := range stops {
		reached[s.route.Pattern] = cmp.Or(reached[s.route.Pattern], s.URL)
	}
	for _, route := range console.Routes(theirs.Server.App) {
		if !strings.Contains(route.Pattern, ":partner") {
			continue
		}
		path := cmp.Or(reached[route.Pattern], parameter.ReplaceAllString(strings.Replace(route.Pattern, ":partner", theirs.Name, 1), "0"))
		for _, answer := range attempts(stranger, token, route, path, false) {
			answer.Want(404, "There is no such partner.")
		}
		// Their record's id under our own partner's name finds nothing either.
		if reached[route.Pattern] != "" && strings.Contains(route.Pattern, ":id") {
			if page := stranger.Open(strings.Replace(path, theirs.Name, ours.Name, 1)); page.Status != 404 {
				t.Errorf("%s answers %d for another partner's record", route.Pattern, page.Status)
			}
		}
	}
	if len(reached) < 60 {
		t.Errorf("the crawl came only to %v", slices.Sorted(maps.Keys(reached)))
	}
	stranger.Open("search?q=" + url.QueryEscape(text)).Shows("Nothing found").Lacks(theirs.Name)
	stranger.Open("search?q=mei@example.com").Shows("Nothing found")
}
