// Package webtest_test tests the console with every module in it.
package webtest_test

import (
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	donation "potluck/modules/donation/module"
	giftcard "potluck/modules/giftcard/module"
	grouppurchase "potluck/modules/grouppurchase/module"
	savings "potluck/modules/savings/module"
	subscription "potluck/modules/subscription/module"
	"potluck/platform/app"
	"potluck/platform/testing/apitest"
	"potluck/platform/testing/consoletest"
	"potluck/web/console"
)

var suite = &apitest.Suite{
	Modules: []app.Builder{savings.New, giftcard.New, donation.New, subscription.New, grouppurchase.New}, Credential: apitest.Basic,
}

func TestMain(m *testing.M) { os.Exit(suite.Main(m)) }

func TestEveryModuleIsInTheseTests(t *testing.T) {
	if folders, _ := filepath.Glob("../../../modules/*/console"); len(folders) != len(suite.Modules) {
		t.Errorf("the suite has %d modules, and these have console pages: %v", len(suite.Modules), folders)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// stop is a page that a crawl came to.
type stop struct {
	*consoletest.Page
	route console.Route
}

// crawl follows links within the admin's partner from its home. It opens one address for
// each route and set of parameters, and fails the test if a link is dead.
func crawl(t *testing.T, who *consoletest.Admin) (stops []stop) {
	t.Helper()
	home, routes := "/console/p/"+who.Client.Name, console.Routes(who.Client.Server.App)
	queue, seen := []string{home}, map[string]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		address, err := url.Parse(queue[0])
		must(t, err)
		route, known := console.Find(routes, address.EscapedPath())
		kind := route.Pattern + strings.Join(slices.Sorted(maps.Keys(address.Query())), " ") + address.Query().Get("export")
		if !strings.HasPrefix(address.Path, home) || seen[kind] {
			continue
		}
		seen[kind] = true
		page := who.Open(queue[0])
		if !known || page.Status != 200 {
			t.Errorf("a link leads to %s, which answers %d: %.300s", queue[0], page.Status, page.Text())
		}
		stops, queue = append(stops, stop{page, route}), append(queue, page.Links()...)
	}
	return stops
}
