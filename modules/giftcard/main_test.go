package giftcard_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"potluck/modules/giftcard/module"
	"potluck/platform/app"
	"potluck/platform/testing/apitest"
	"potluck/platform/testing/providertest"
)

const day = 24 * time.Hour

var suite = &apitest.Suite{Modules: []app.Builder{module.New, providertest.Shop}, Credential: apitest.Basic}

func TestMain(m *testing.M) { os.Exit(suite.Main(m)) }

// card is a card with the client that issued it.
type card struct {
	*apitest.Client
	code, url string
}

// terms is the body of an issue that runs from a day before the epoch for the given time after it.
func terms(amount string, life time.Duration, more ...string) string {
	return fmt.Sprintf(`{"start_date": %q, "end_date": %q, "amount": %q, "account_type": "Gift cards"%s}`,
		apitest.Epoch.Add(-day).Format(time.RFC3339), apitest.Epoch.Add(life).Format(time.RFC3339), amount,
		strings.Join(append([]string{""}, more...), ", "))
}

func issueWith(shop *apitest.Client, body string) card {
	response := shop.Post("/api/accounts/", body).Want(201)
	return card{shop, response.Field("code"), response.Header.Get("Location")}
}

func issue(shop *apitest.Client, amount string) card { return issueWith(shop, terms(amount, 365*day)) }

func amount(text string) string { return fmt.Sprintf(`{"amount": %q}`, text) }

func (c card) do(action, body string) *apitest.Response { return c.Post(c.url+action+"/", body) }

// redeem returns the redemption's URL.
func (c card) redeem(text string) string {
	return c.do("redemptions", amount(text)).Want(201).Header.Get("Location")
}

// holds checks the card's balance, and that the ledger has the same.
func (c card) holds(t *testing.T, balance string) *apitest.Response {
	t.Helper()
	response := c.In(t).Get(c.url).Want(200).Has("balance", balance)
	inLedger := c.Balances()["giftcard:card:"+response.Field("id")]
	if want := balance + " " + response.Field("currency"); inLedger != want && (inLedger != "" || strings.Trim(balance, "0.") != "") {
		t.Errorf("the ledger has %q, want %q", inLedger, want)
	}
	return response
}

// wantBooks checks every balance but the cards' own.
func wantBooks(t *testing.T, shop *apitest.Client, want map[string]string) {
	t.Helper()
	got := map[string]string{}
	for name, balance := range shop.Balances() {
		if !strings.HasPrefix(name, "giftcard:card:") {
			got[strings.TrimPrefix(name, "giftcard:")] = strings.TrimSuffix(balance, " USD")
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("books (-want +got):\n%s", diff)
	}
}

func refused(response *apitest.Response, code string) { response.Want(403).Has("code", code) }
