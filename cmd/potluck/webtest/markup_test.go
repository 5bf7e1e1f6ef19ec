package webtest_test

import (
	"encoding/csv"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"potluck/platform/testing/consoletest"
	"potluck/web/kit"
)

// markup would be a formula in a spreadsheet, and would end an attribute, a text area or a title in a page.
const markup = `=1&"'></textarea></title><x-mark>`

var (
	filterField = regexp.MustCompile(`<input type="text" id="field-\w+" name="(\w+)"`)
	typedInto   = regexp.MustCompile(`/(keys|settings|webhooks|giftcard/cards/[^/]+|donation/pages.*|ledger/transfers.*|payments/.*|savings/contributions/.*)(\?|$)`)
	wrongField  = regexp.MustCompile(`name="([\w.]+)"(?: required)? aria-invalid`)
)

// showsAsText fails the test if the markup is live in the answer, and reports whether it is there at all.
func showsAsText(t *testing.T, page *consoletest.Page) bool {
	t.Helper()
	if page.Status >= 500 || page.Main != nil && strings.Contains(page.Body, "<x-mark") {
		t.Errorf("%s (status %d) does not keep markup as text", page.URL, page.Status)
	}
	if !strings.HasPrefix(page.Header.Get("Content-Type"), "text/csv") {
		return strings.Contains(page.Text(), markup)
	}
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(page.Body, "\uFEFF"))).ReadAll()
	must(t, err)
	cells := slices.Concat(rows...)
	if slices.ContainsFunc(cells, func(cell string) bool { return strings.HasPrefix(cell, "=") }) {
		t.Errorf("%s has a formula:\n%s", page.URL, page.Body)
	}
	return slices.Contains(cells, "'"+markup)
}

// typeMarkup sends a form with markup in every text field, and then again without it in those that refuse it.
func typeMarkup(t *testing.T, page *consoletest.Page) {
	t.Helper()
	defaults, form := page.Form().Values, page.Form()
	for name, control := range form.Controls {
		switch control {
		case "text", "textarea", "email":
			form.With(name, markup)
		case "amount", "number":
			form.With(name, "1")
		case "file":
			form.With(name, markup+",code,balance\n"+markup+","+markup+",1\n")
		}
	}
	for range len(form.Controls) {
		answer := form.Submit()
		showsAsText(t, answer)
		refused := wrongField.FindStringSubmatch(answer.Body)
		if refused == nil || form.Values.Get(refused[1]) != markup {
			return
		}
		form.With(refused[1], defaults.Get(refused[1]))
	}
}

func TestRecordsStayTextEverywhereAndStayWithTheirPartner(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	addRecords(t, shop, markup)
	owner := consoletest.SignIn(t, shop, kit.Owner)
	var shown []string
	look := func(page *consoletest.Page, pattern string) {
		if pattern = strings.TrimPrefix(pattern, "/console/p/:partner/"); showsAsText(t, page) {
			shown = append(shown, pattern+map[bool]string{true: " as CSV"}[page.Main == nil])
		}
	}
	stops := crawl(t, owner)
	t.Run("another partner's staff", func(t *testing.T) { tryAsAStranger(t, shop, stops, markup) })

	var forms []stop
	for _, s := range stops {
		look(s.Page, s.route.Pattern)
		if s.route.Action != nil {
			forms = append(forms, s)
		}
		if s.route.Page != nil && !strings.Contains(s.URL, "?") {
			for _, field := range filterField.FindAllStringSubmatch(s.Body, -1) {
				showsAsText(t, owner.Open(kit.With(s.URL, field[1], markup)))
			}
		}
	}
	look(owner.Open("search?q="+url.QueryEscape(markup)), "search")
	for _, path := range []string{"/console/partners/add", "/console/team/add", "settings/groups/giftcard", "settings/groups/grouppurchase"} {
		typeMarkup(t, owner.Open(path))
	}
	for _, dangerous := range []bool{false, true} {
		for _, form := range forms {
			if form.route.Action.Danger == dangerous {
				typeMarkup(t, form.Page)
			}
		}
	}
	for _, s := range stops {
		if s.route.Action == nil && typedInto.MatchString(s.URL) {
			look(owner.Open(s.URL), s.route.Pattern)
		}
	}
	log := owner.Open("audit?money=yes")
	look(log, "audit")
	look(log.Click("Export CSV"), "audit")
	look(log.Click(log.Rows()[0][0]), "audit/:id")
	for _, place := range []string{
		"search", "keys", "audit", "audit as CSV", "audit/:id", "settings", "mail/:id", "payments", "ledger/transfers", "ledger/transfers as CSV",
		"savings/goals", "savings/goals as CSV", "savings/contributions/:id", "giftcard/cards/:id", "donation/donations/export as CSV",
		"donation/people/:id", "donation/pages/:id", "subscription/clients as CSV", "subscription/subscriptions/:id", "grouppurchase/purchases/:id",
	} {
		if !slices.Contains(shown, place) {
			t.Errorf("the text never showed in %s", place)
		}
	}
}
