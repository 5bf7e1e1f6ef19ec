package grouppurchase_test

import (
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"potluck/modules/grouppurchase"
	"potluck/modules/grouppurchase/module"
	"potluck/platform/app"
	"potluck/platform/config"
	"potluck/platform/secret"
	"potluck/platform/testing/apitest"
)

const (
	purchases = "/api/v1.1/purchases"
	day       = 24 * time.Hour

	ana = "ana@example.com"
	ben = "ben@example.com"
	cho = "cho@example.com"
	dev = "dev@example.com"

	agent = "agent@example.com"
)

var suite = &apitest.Suite{
	Modules:    []app.Builder{module.New, installBank},
	Credential: apitest.InQuery("api_key"),
	Configure:  func(settings *config.Config) { settings.Demo = true },
}

func TestMain(m *testing.M) { os.Exit(suite.Main(m)) }

// purchase is a test's handle on one purchase of its merchant.
type purchase struct {
	*apitest.Client
	t        *testing.T
	id, path string
}

// create starts a purchase of 100.00 for two to four people, due in 30 days, unless fields say otherwise.
func create(t *testing.T, shop *apitest.Client, fields string) purchase {
	t.Helper()
	form, err := url.ParseQuery(fields)
	if err != nil {
		t.Fatal(err)
	}
	for name, value := range map[string]string{
		"purchase_id": secret.Token(), "purchase_name": "Lake cabin", "purchase_cost": "100.00", "min_people": "2",
		"max_people": "4", "commit_deadline": "2030-04-03", "merchant_org_email": agent,
	} {
		if !form.Has(name) {
			form.Set(name, value)
		}
	}
	return find(t, shop, shop.Post(purchases, form.Encode()).Want(http.StatusCreated).Field("group_purchase.id"))
}

func find(t *testing.T, shop *apitest.Client, id string) purchase {
	return purchase{shop, t, id, purchases + "/" + id}
}

// committed returns a purchase of 100.00 that Ana and Ben have paid for, Ben with the given outcome.
func committed(t *testing.T, shop *apitest.Client, bensOutcome string) purchase {
	t.Helper()
	p := create(t, shop, "")
	p.join(ana)
	p.Pay(p.invite(ben, ""), bensOutcome)
	p.does("commit", "GP_ORG_COMMIT")
	return p
}

func (p purchase) service() *grouppurchase.Service { return grouppurchase.New(p.Server.Services) }

// invite returns the member's payment link.
func (p purchase) invite(email, fields string) string {
	p.t.Helper()
	return p.Post(p.path+"/invitees", "user_email="+email+"&"+fields).Want(http.StatusCreated).Field("invitee.payment_url")
}

func (p purchase) join(emails ...string) {
	p.t.Helper()
	for _, email := range emails {
		p.Pay(p.invite(email, ""), "approve")
	}
}

func (p purchase) act(action string) *apitest.Response {
	p.t.Helper()
	return p.Post(p.path+"/"+action, "")
}

func (p purchase) does(action, status string) {
	p.t.Helper()
	p.act(action).Want(http.StatusCreated).Has("group_purchase.status", status)
}

func (p purchase) edit(fields string) *apitest.Response {
	p.t.Helper()
	return p.Send(http.MethodPut, p.path, fields)
}

func (p purchase) field(name string) string {
	p.t.Helper()
	return p.Get(p.path).Want(http.StatusOK).Field("group_purchase." + name)
}

func (p purchase) has(namesAndValues ...string) {
	p.t.Helper()
	shown := p.Get(p.path).Want(http.StatusOK)
	for i := 0; i < len(namesAndValues); i += 2 {
		shown.Has("group_purchase."+namesAndValues[i], namesAndValues[i+1])
	}
}

func (p purchase) reaches(status string) {
	p.t.Helper()
	apitest.Eventually(p.t, "the purchase is "+status, func() bool { return p.field("status") == status })
}

func (p purchase) member(email, name string) string {
	p.t.Helper()
	return p.Get(p.path + "/invitees").Want(http.StatusOK).Field(`invitees.#(user_email=="` + email + `").` + name)
}

// wantTransactions takes each as "ACTION amount", in any order.
func (p purchase) wantTransactions(want ...string) {
	p.t.Helper()
	var got []string
	for _, item := range p.Get(p.path + "/transactions").Want(http.StatusOK).JSON("transactions").Array() {
		got = append(got, item.Get("action").String()+" "+item.Get("amount").String())
	}
	same(p.t, "transactions", got, want, cmpopts.SortSlices(strings.Compare))
}

// wantBalances takes account names and balances in turn. Every other account must be empty.
func (p purchase) wantBalances(namesAndBalances ...string) {
	p.t.Helper()
	want := map[string]string{}
	for i := 0; i < len(namesAndBalances); i += 2 {
		want[namesAndBalances[i]] = namesAndBalances[i+1]
	}
	same(p.t, "balances", p.Balances(), want)
}

// wantHeld waits until the provider itself holds just these minor amounts for the merchant, in rising order.
func (p purchase) wantHeld(want ...int64) {
	p.t.Helper()
	apitest.Eventually(p.t, "the provider holds what it should", func() bool {
		var held []int64
		err := p.Server.DB.Select(&held, `
			SELECT amount FROM payments.sandbox_checkouts WHERE partner_id = $1 AND stage = 'authorized' ORDER BY amount`, p.Partner().ID)
		return err == nil && cmp.Equal(held, want, cmpopts.EquateEmpty())
	})
}

// mailed returns the text of the newest mail to an address whose subject has the words.
func mailed(t *testing.T, shop *apitest.Client, to, words string) string {
	t.Helper()
	var subjects []string
	for _, message := range shop.Mail(to) {
		if strings.Contains(message.Subject, words) {
			return message.Text
		}
		subjects = append(subjects, message.Subject)
	}
	t.Fatalf("%s has no mail about %q, only %q", to, words, subjects)
	return ""
}

var linkPattern = regexp.MustCompile(`http://\S+`)

func mailedLink(t *testing.T, shop *apitest.Client, to, words string) string {
	t.Helper()
	return linkPattern.FindString(mailed(t, shop, to, words))
}

func same[T any](t *testing.T, what string, got, want T, options ...cmp.Option) {
	t.Helper()
	if difference := cmp.Diff(want, got, append(options, cmpopts.EquateEmpty())...); difference != "" {
		t.Errorf("%s (-want +got):\n%s", what, difference)
	}
}
