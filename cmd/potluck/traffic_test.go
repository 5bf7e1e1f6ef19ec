package main

import (
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jmoiron/sqlx"

	"potluck/platform/testing/providertest"
)

// traffic is rounds of calls on all five APIs. Every round leaves exactly the same behind, so a
// write that was lost or repeated shows in the totals.
type traffic struct {
	caller
	// card and page are written to by every round, so that calls meet on their rows.
	card, page string
	// live is a second partner, whose payers go to paypal.
	live   caller
	paypal *providertest.Fake

	rounds   atomic.Int64
	mutex    sync.Mutex
	readings map[string][]reading
}

func newTraffic(c, live caller, paypal *providertest.Fake) *traffic {
	c.call("POST", "/api/plans", `{"amount": 4000, "currency": "CHF", "planInterval": "P1M", "state": "ACTIVE", "name": "Atelier",
		"externalId": {"externalId": "atelier"}}`, 200)
	return &traffic{
		caller: c, card: "/api/accounts/" + issueCard(c, "1000000") + "/", page: createPage(c),
		live: live, paypal: paypal, readings: map[string][]reading{},
	}
}

// round starts at another API each time, so that all are busy at once.
func (f *traffic) round(t *testing.T) {
	number := f.rounds.Add(1)
	id := fmt.Sprint("round-", number)
	paths := []struct {
		as   caller
		walk func(caller) reading
	}{
		{f.caller, saveUp}, {f.caller, spendAGiftCard}, {f.live, f.payAtPayPal}, {f.caller, donate}, {f.caller, f.meet},
		{f.caller, func(c caller) reading { return subscribeAs(c, id) }},
		{f.caller, func(c caller) reading { return buyTogetherAs(c, id) }},
	}
	for step := range paths {
		path := paths[(2*int(number)+step)%len(paths)]
		path.as.t = t
		left := path.walk(path.as)
		f.mutex.Lock()
		f.readings[path.as.name] = append(f.readings[path.as.name], left)
		f.mutex.Unlock()
	}
}

// readBack asks a node for all that the rounds were told had been written, and PayPal for what it took.
func (f *traffic) readBack(node string) {
	for _, c := range []caller{f.caller, f.live} {
		c.base = node
		for _, r := range f.readings[c.name] {
			c.call("GET", r.target, "", 200, r.texts...)
		}
	}
	if held, taken := f.paypal.Funds(); held != 0 || taken != 700*f.rounds.Load() {
		f.t.Errorf("PayPal holds %d and has taken %d, for %d payments of 700", held, taken, f.rounds.Load())
	}
}

func (f *traffic) payAtPayPal(c caller) reading {
	goal := createGoal(c, "")
	checkout := f.paypal.Follow(c.browse(contribute(c, goal, "7.00", "")))
	c.browse(checkout.Approve().ReturnURL)
	return reading{goal, []string{"<CurrentAmount>17.00<", "<Status>Settled<"}}
}

func (f *traffic) meet(c caller) reading {
	c.call("POST", f.page+"/record_donation_helper", `{"amount": 3, "currency": "USD", "person": {"email_addresses": [{"address": "mei@example.com"}]}}`, 200)
	return reading{"/api/transfers/" + c.call("POST", f.card+"redemptions/", `{"amount": "1.00"}`, 201).field("reference"), []string{`"1.00"`}}
}

func subscribeAs(c caller, id string) reading {
	named := func(body string) string { return strings.ReplaceAll(body, "ID", id) }
	c.call("POST", "/api/clients", named(`{"name": "Ada", "externalId": {"externalId": "ID"}}`), 200)
	c.call("POST", "/api/subscriptions", named(`{"extActivationDate": "2024-01-10", "status": "ACTIVE", "clientId": "ID",
		"planId": "atelier", "externalId": {"externalId": "ID"}}`), 200)
	c.call("POST", "/api/subscriptions/"+id+"/changes", `{"amount": 5500, "dateOfChange": "2024-02-20"}`, 200)
	c.call("POST", "/api/refunds/"+id, `{"amount": 1500, "dateOfChange": "2024-03-21"}`, 200)
	return reading{"/api/refunds/" + id, []string{`"amount":1500`}}
}

// tally counts what has been written, by kind. Billing is posted in lumps, so only its sum counts.
func tally(t *testing.T, db *sqlx.DB) map[string]int64 {
	var rows []struct {
		Name  string
		Total int64
	}
	must(t, db.Select(&rows, `
		SELECT kind || ' transfers' AS name, count(*) AS total FROM ledger.transfers WHERE kind <> 'subscription.billing' GROUP BY kind
		UNION ALL SELECT kind || ' amounts', sum(amount) FROM ledger.transfers GROUP BY kind
		UNION ALL SELECT type || ' events', count(*) FROM platform.events WHERE type <> 'subscription.revenue_posted' GROUP BY type
		UNION ALL SELECT status || ' payments', count(*) FROM payments.payments GROUP BY status
		UNION ALL SELECT 'accounts', count(*) FROM ledger.accounts
		UNION ALL SELECT 'mail', count(*) FROM platform.mail
		UNION ALL SELECT 'contributions', count(*) FROM savings.contributions
		UNION ALL SELECT 'cards', count(*) FROM giftcard.cards
		UNION ALL SELECT 'donations', count(*) FROM donation.donations
		UNION ALL SELECT 'subscription refunds', count(*) FROM subscription.refunds
		UNION ALL SELECT 'group members', count(*) FROM grouppurchase.members`))
	totals := map[string]int64{}
	for _, row := range rows {
		totals[row.Name] = row.Total
	}
	return totals
}
