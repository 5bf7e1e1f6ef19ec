package donation_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"potluck/platform/testing/apitest"
)

// linksIn returns the targets of every link in a document, embedded ones too. A relation's curie counts as a link.
func linksIn(value gjson.Result) (targets []string) {
	value.Get("_links").ForEach(func(relation, links gjson.Result) bool {
		if name, rest, compact := strings.Cut(relation.Str, ":"); compact {
			targets = append(targets, strings.Replace(value.Get(`_links.curies.#(name=="`+name+`").href`).Str, "{rel}", rest, 1))
		}
		for _, link := range links.Array() {
			if !link.Get("templated").Bool() {
				targets = append(targets, link.Get("href").Str)
			}
		}
		return true
	})
	for _, embedded := range value.Get("_embedded.@values.@flatten").Array() {
		targets = append(targets, linksIn(embedded)...)
	}
	return targets
}

func (c charity) crawl() []string {
	c.t.Helper()
	found := []string{c.Server.URL + root + "/"}
	for i := 0; i < len(found); i++ {
		for _, target := range linksIn(c.read(found[i]).JSON("@this")) {
			if !strings.HasPrefix(target, "http") {
				c.t.Errorf("%s has the link %q, which is not absolute", found[i], target)
			} else if strings.HasPrefix(target, c.Server.URL) && !slices.Contains(found, target) {
				found = append(found, target)
			}
		}
	}
	return found
}

func TestEveryLinkFromTheEntryPointResolves(t *testing.T) {
	c := newCharity(t)
	c.give(fullGift)
	for range 25 {
		c.give(`{"amount": 1}`)
	}
	gone := withPage(t, c.Client, `{}`)
	c.remove(gone.give(from("gone@example.com", 1)).Field(personLink)).Want(http.StatusOK)
	c.remove(gone.page).Want(http.StatusOK)

	visited := strings.Join(c.crawl(), "\n")
	for _, want := range []string{
		"/donations?page=2", "/taggings/", "/items/", "/record_donations_helper", "/person_signup_helper", "/statement", "/totals",
		"/donate/", "/docs/v1/attendance",
	} {
		if !strings.Contains(visited, want) {
			t.Errorf("the crawl never reached %s", want)
		}
	}
}

func TestAnotherPartnerFindsNothing(t *testing.T) {
	c := newCharity(t)
	gift := c.give(fullGift)
	other, tag := withPage(t, suite.Partner(t), `{}`), c.read(root+"/tags").Field("_links.osdi:tags.0.href")
	for _, target := range c.crawl() {
		if below, ours := strings.CutPrefix(target, c.Server.URL+root+"/"); !ours || !strings.Contains(below, "-") {
			continue
		}
		for _, method := range []string{http.MethodGet, http.MethodPut, http.MethodDelete, http.MethodPost} {
			body := fmt.Sprintf(`{"amount": 1, "osdi:person": {"href": %q}}`, other.signUp(`{"identifiers": ["own:1"]}`).Field(selfLink))
			if status := other.Send(method, target, body).Status; status != http.StatusNotFound && status != http.StatusMethodNotAllowed {
				t.Errorf("%s %s gave %d", method, target, status)
			}
		}
	}
	theirs := other.give(fmt.Sprintf(`{"identifiers": ["crm:77", %q], "amount": 1, "add_tags_uri": [%q], "person": {"identifiers": ["crm:77"]}}`,
		gift.Field("identifiers.0"), tag))
	other.read(theirs.Field(personLink)+"/taggings").Has("total_records", "0")
	other.Post(theirs.Field(personLink)+"/merge", linkTo(gift.Field(personLink))).Want(http.StatusNotFound)
	c.wantTotals("1", "60.00")
}

func TestPagingKeepsItsFilterAndEnds(t *testing.T) {
	c := newCharity(t)
	for amount := range 6 {
		c.give(fmt.Sprintf(`{"amount": %d}`, amount+1))
	}
	first := c.Using(apitest.InQuery("osdi-api-token")).Get(c.page+"/donations?per_page=3&filter=amount+gt+1").Want(http.StatusOK).
		Has("total_records", "5", "total_pages", "2", "page", "1", "per_page", "3", "_embedded.osdi:donations.#.amount", "[2.00,3.00,4.00]")
	if strings.Contains(first.Body, c.Key) {
		t.Error("a link has the key in it")
	}
	c.read(first.Field("_links.next.href")).Has("_embedded.osdi:donations.#.amount", "[5.00,6.00]", "_links.osdi:donations.#", "2",
		"_links.@keys", `["curies","osdi:donations","previous","self"]`)
	c.read(root+"/donations?page=999999999999&per_page=5000").Has("_embedded.osdi:donations", "[]", "per_page", "100")
	c.read(root+"/people").Has("_embedded.osdi:people", "[]", "total_pages", "0")
	c.Get(root+"/donations?page=0").Want(http.StatusBadRequest).Has(problem+"properties.0", "page")
}

func TestEveryFailureIsAnOSDIError(t *testing.T) {
	c := newCharity(t)
	c.Get(root+"/petitions").Want(http.StatusNotFound).Has("osdi:error.request_type", "atomic", "osdi:error.response_code", "404")
	c.Get(root+"/people/7/donations").Want(http.StatusNotFound).Has(problem+"error_code", "NO_PERSON")
	c.Get(root + "/people/00000000-0000-0000-0000-000000000000/donations").Want(http.StatusNotFound)
	c.remove(root+"/people").Want(http.StatusMethodNotAllowed, "osdi:error")
	answer := c.Post(c.helper, `{"url": "`+strings.Repeat("x", 1<<20)+`"}`).Want(http.StatusRequestEntityTooLarge)
	answer.Has(problem+"reference_code", answer.Header.Get("X-Request-Id"))
}

func TestPageKeepsItsFieldsAndMergesByIdentifier(t *testing.T) {
	c := newCharity(t, "donation.currency=EUR")
	page := c.Post(root+"/fundraising_pages", `{"identifiers": ["site:1"], "name": "Gala", "total_amount": 9, "potluck:goal": "500",
		"share_options": [{"twitter_share": {"message": "Give"}}], "browser_url": "https://example.org/gala"}`).Want(http.StatusOK).
		Has("currency", "EUR", "total_amount", "0.00", "total_donations", "0", "potluck:goal", "500.00", "browser_url", "https://example.org/gala")
	self := page.Field(selfLink)
	c.WithHeader("Content-Type", "").Post(root+"/fundraising_pages", `{"identifiers": ["site:1"], "title": "The gala"}`).Want(http.StatusOK).
		Has(selfLink, self, "name", "Gala", "share_options.0.twitter_share.message", "Give")
	c.put(self, `{"browser_url": null, "currency": "JPY"}`).Want(http.StatusOK).Has("browser_url", page.Field("_links.potluck:donate.href"), "potluck:goal", "500")
	c.put(self, `{"potluck:suggested_amounts": [5, 0]}`).Want(http.StatusBadRequest).Has(problem+"properties.0", "potluck:suggested_amounts[1]")
	c.put(c.page, `{"identifiers": ["site:1"]}`).Want(http.StatusConflict)
}
