package donation_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"potluck/platform/testing/browser"
)

const otherSite = `<!doctype html><title>Give</title><script>
const give = body => fetch(%q, {method: "POST", headers: {"Content-Type": "application/json"}, body: JSON.stringify(body)})
	.then(async answer => answer.status + " " + await answer.text())
Promise.all([give({amount: 12, person: {given_name: "Bo"}}), give({amount: "lots"})])
	.then(answers => document.body.append(Object.assign(document.createElement("output"), {textContent: answers.join("\n")})))
</script><body>`

func TestDonorsInABrowser(t *testing.T) {
	c := newCharity(t)
	c.put(c.page, `{"summary": "The hall has let the rain in for three winters.", "potluck:goal": 500, "potluck:suggested_amounts": [10, 25, 100],
		"description": "<p>Every <b>$25</b> buys ten slates.</p><ul><li>Scaffolding in May</li><li>Finished by autumn</li></ul>"}`).Want(http.StatusOK)
	person := c.give(fullGift).Field(personLink)
	ctx := browser.Open(t)
	see := func(t *testing.T, name, selector, want string) {
		t.Helper()
		if text := browser.Text(ctx, t, selector); !strings.Contains(text, want) {
			t.Errorf("%s lacks %q:\n%s", name, want, text)
		}
		if browser.Overflows(ctx, t) {
			t.Errorf("%s is wider than a phone", name)
		}
		browser.Screenshot(ctx, t, name)
	}
	browser.Resize(ctx, t, browser.Phone)

	t.Run("pay on the hosted page", func(t *testing.T) {
		browser.Visit(ctx, t, c.hosted)
		browser.Fill(ctx, t, "#email", "imani@example.com")
		browser.Follow(ctx, t, "form button")
		see(t, "donate-mistake", "form", "Enter the amount")
		browser.Click(ctx, t, ".chips label:nth-of-type(2)")
		browser.Follow(ctx, t, "form button")
		browser.Follow(ctx, t, "button[value=approve]")
		see(t, "donate-thanks", "main", "Your donation has arrived")
		browser.Follow(ctx, t, "a.button")
		see(t, "donate", "main", "$85.00 of $500.00")
	})
	t.Run("read a statement", func(t *testing.T) {
		browser.Visit(ctx, t, c.read(person+"/statement").Field("browser_url"))
		see(t, "donate-statement", ".total", "$85.00")
		browser.Visit(ctx, t, c.Server.URL+"/docs/v1/")
		see(t, "donate-links", "main", "record_donation_helper")
	})
	t.Run("post from another origin without a key", func(t *testing.T) {
		site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = fmt.Fprintf(w, otherSite, c.helper) }))
		defer site.Close()
		browser.Visit(ctx, t, site.URL)
		if answers := browser.Text(ctx, t, "output"); !strings.HasPrefix(answers, `200 {} 400 {"osdi:error"`) {
			t.Errorf("the script saw %s", answers)
		}
		c.wantTotals("3", "97.00")
	})
}
