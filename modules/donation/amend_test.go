package donation_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"path"
	"strings"
	"testing"
	"time"

	"potluck/platform/money"
	"potluck/platform/testing/apitest"
)

const splitGift = `{"amount": 30, "recipients": [{"legal_name": "A", "amount": 20}, {"legal_name": "B", "amount": 10}]}`

func TestCreditVoidAndDeletePostTheDifference(t *testing.T) {
	c := newCharity(t)
	gift := c.give(splitGift).Field(selfLink)
	c.Wait(time.Hour)
	c.put(gift, `{"amount": 29}`).Want(http.StatusBadRequest).Has(problem+"properties.0", "recipients")
	c.put(gift, `{"amount": 20, "credited_amount": 10}`).Want(http.StatusOK).
		Has("credited_date", "2030-03-04T13:00:00Z", "modified_date", "2030-03-04T13:00:00Z", "recipients.0.amount", "20.00")
	credited := map[string]string{c.account(): "-20.00 USD", "donation:recipient:a": "13.34 USD", "donation:recipient:b": "6.66 USD"}
	c.wantBalances(credited)
	c.wantTotals("1", "20.00")

	c.put(gift, `{"voided": true}`).Want(http.StatusOK).Has("voided_date", "2030-03-04T13:00:00Z", "amount", "20.00")
	c.wantBalances(map[string]string{})
	c.wantTotals("0", "0.00")
	c.put(gift, `{"voided": false}`).Want(http.StatusOK).Has("voided_date", "null")
	c.wantBalances(credited)

	c.remove(gift).Want(http.StatusOK).Has("notice", "This donation was successfully deleted.")
	c.Get(gift).Want(http.StatusNotFound)
	c.wantBalances(map[string]string{})
	if got := strings.Join(c.EventTypes()[1:], " "); got != "donation.recorded donation.credited donation.voided donation.changed donation.deleted" {
		t.Errorf("the events are %s", got)
	}
}

func TestSendingBackWhatWasReadChangesNothing(t *testing.T) {
	c := newCharity(t)
	gift := c.give(fullGift)
	c.Wait(time.Hour)
	for _, target := range []string{gift.Field(selfLink), gift.Field(personLink)} {
		before := c.read(target).Body
		if after := c.put(target, before).Want(http.StatusOK).Body; after != before {
			t.Errorf("it went from\n%s\nto\n%s", before, after)
		}
	}
}

func TestIdentifierBelongsToOneDonation(t *testing.T) {
	c := newCharity(t)
	first := c.give(`{"identifiers": ["bank:1"], "amount": 1}`).Field(selfLink)
	second := c.give(`{"identifiers": ["bank:2"], "amount": 2}`).Field(selfLink)
	c.Post(c.helper, `{"identifiers": ["bank:1", "bank:2"], "amount": 9}`).Want(http.StatusConflict, "bank:2")
	c.put(second, `{"identifiers": ["bank:1"]}`).Want(http.StatusConflict).Has(problem+"error_code", "IDENTIFIER_TAKEN")
	c.remove(first).Want(http.StatusOK)
	c.put(second, `{"identifiers": ["bank:1"]}`).Want(http.StatusOK)
	c.give(`{"identifiers": ["bank:2"], "amount": 4}`)
	c.wantTotals("2", "6.00")
}

func TestDeletedPageLeavesItsDonations(t *testing.T) {
	c := newCharity(t)
	id := path.Base(c.give(`{"amount": 5}`).Field(selfLink))
	c.remove(c.page).Want(http.StatusOK, "fundraising page")
	c.Post(c.helper, `{"amount": 5}`).Want(http.StatusNotFound)
	c.Get(c.hosted).Want(http.StatusNotFound)
	c.wantCount("/fundraising_pages", 0)
	c.read(c.read(root+"/donations/"+id).Field(selfLink)).Has("_links.@keys", `["curies","self"]`)
	c.wantBalances(map[string]string{c.account(): "-5.00 USD", "donation:undesignated": "5.00 USD"})
}

func TestRacingChangesLeaveTotalsEqualToTheDonations(t *testing.T) {
	c := newCharity(t)
	var gifts []string
	for range 4 {
		gifts = append(gifts, c.give(splitGift).Field(selfLink))
	}
	wantAllOK(t, 48, func(i int) *apitest.Response {
		random := rand.New(rand.NewPCG(1, uint64(i)))
		a, b := 1+random.Int64N(5000), 1+random.Int64N(5000)
		credit, cents := random.Int64N(a+b), func(minor int64) string { return money.USD.Minor(minor).Decimal() }
		return c.put(gifts[i%len(gifts)], fmt.Sprintf(`{"amount": %s, "credited_amount": %s, "voided": %t, "potluck:verified": %t,
			"recipients": [{"legal_name": "R%d", "amount": %s}, {"legal_name": "B", "amount": %s}]}`,
			cents(a+b-credit), cents(credit), random.IntN(4) == 0, random.IntN(4) > 0, i%3, cents(a), cents(b)))
	})
	total, counted := money.USD.Minor(0), c.filtered("/donations", "voided eq false").JSON("_embedded.osdi:donations.#.amount").Array()
	for _, text := range counted {
		amount, err := money.Parse("amount", text.Raw, money.USD)
		if err != nil {
			t.Fatal(err)
		}
		total = total.Plus(amount)
	}
	c.wantTotals(fmt.Sprint(len(counted)), total.Decimal())
}

func TestVerifyNoticesTampering(t *testing.T) {
	t.Parallel()
	for statement, want := range map[string]string{
		`UPDATE donation.tallies SET donations = donations + 1`:                              "the totals of page",
		`UPDATE donation.donations SET recipients = jsonb_set(recipients, '{0,key}', '"z"')`: "donation:recipient:z",
		`UPDATE donation.donations SET payment_id = NULL`:                                    "but its donation has 0",
	} {
		c := withPage(t, suite.Partner(t), `{}`)
		c.ExpectFaults()
		c.give(splitGift)
		c.pay("amount=5&email=a@example.com", "approve")
		if _, err := c.Server.DB.Exec(statement+` WHERE partner_id = $1`, c.Partner().ID); err != nil {
			t.Fatal(err)
		}
		if faults := strings.Join(c.Faults(), "\n"); !strings.Contains(faults, want) {
			t.Errorf("after %s the faults are %q", statement, faults)
		}
	}
}
