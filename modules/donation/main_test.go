package donation_test

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path"
	"testing"

	"github.com/google/go-cmp/cmp"

	"potluck/modules/donation/module"
	"potluck/platform/app"
	"potluck/platform/testing/apitest"
)

const (
	root       = "/api/v1"
	problem    = "osdi:error.resource_status.0.error_descriptions.0."
	selfLink   = "_links.self.href"
	personLink = "_links.osdi:person.href"
)

var suite = &apitest.Suite{Modules: []app.Builder{module.New}, Credential: apitest.InHeader("OSDI-API-Token")}

func TestMain(m *testing.M) { os.Exit(suite.Main(m)) }

// charity is a partner with one fundraising page.
type charity struct {
	*apitest.Client
	t                    *testing.T
	page, helper, hosted string
}

func newCharity(t *testing.T, settings ...string) charity {
	t.Helper()
	t.Parallel()
	return withPage(t, suite.Partner(t, settings...), `{"title": "New roof"}`)
}

func withPage(t *testing.T, client *apitest.Client, fields string) charity {
	t.Helper()
	page := client.Post(root+"/fundraising_pages", fields).Want(http.StatusOK)
	return charity{client, t, page.Field(selfLink), page.Field("_links.osdi:record_donation_helper.href"), page.Field("browser_url")}
}

func (c charity) give(body string) *apitest.Response {
	c.t.Helper()
	return c.Post(c.helper, body).Want(http.StatusOK)
}

func (c charity) giveWithoutKey(body string) {
	c.t.Helper()
	if answer := c.Anonymous().Post(c.helper, body).Want(http.StatusOK); answer.Body != "{}" {
		c.t.Errorf("the answer without a key is %s", answer.Body)
	}
}

func (c charity) signUp(person string) *apitest.Response {
	c.t.Helper()
	return c.Post(root+"/people/person_signup_helper", `{"person": `+person+`}`).Want(http.StatusOK)
}

func (c charity) read(target string) *apitest.Response {
	c.t.Helper()
	return c.Get(target).Want(http.StatusOK)
}

func (c charity) put(target, body string) *apitest.Response {
	c.t.Helper()
	return c.Send(http.MethodPut, target, body)
}

func (c charity) remove(target string) *apitest.Response {
	c.t.Helper()
	return c.Send(http.MethodDelete, target, "")
}

func (c charity) filtered(collection, filter string) *apitest.Response {
	c.t.Helper()
	return c.Get(root + collection + "?filter=" + url.QueryEscape(filter))
}

func (c charity) wantCount(collection string, count int) {
	c.t.Helper()
	c.read(root+collection).Has("total_records", fmt.Sprint(count))
}

func (c charity) wantTotals(donations, amount string) {
	c.t.Helper()
	c.read(c.page).Has("total_donations", donations, "total_amount", amount)
}

func (c charity) account() string { return "donation:page:" + path.Base(c.page) }

func (c charity) wantBalances(want map[string]string) {
	c.t.Helper()
	if diff := cmp.Diff(want, c.Balances()); diff != "" {
		c.t.Errorf("balances (-want +got):\n%s", diff)
	}
}

func (c charity) countEvents(eventType string) (count int) {
	for _, found := range c.EventTypes() {
		if found == eventType {
			count++
		}
	}
	return count
}

// from is a donation of an amount by the person with an address.
func from(address string, amount int) string {
	return fmt.Sprintf(`{"amount": %d, "person": {"email_addresses": [{"address": %q}]}}`, amount, address)
}

func wantAllOK(t *testing.T, count int, send func(int) *apitest.Response) {
	t.Helper()
	if statuses := apitest.Race(count, send); statuses[http.StatusOK] != count {
		t.Errorf("the statuses are %v", statuses)
	}
}
