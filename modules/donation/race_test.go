package donation_test

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"testing"

	"github.com/jmoiron/sqlx"

	"potluck/platform/idempotency"
	"potluck/platform/partner"
	"potluck/platform/testing/apitest"
)

func TestSimultaneousPostsOfOneNewDonorMakeOnePerson(t *testing.T) {
	c := newCharity(t)
	wantAllOK(t, 20, func(i int) *apitest.Response {
		gift := fmt.Sprintf(`{"amount": 1, "add_tags": ["new"], "person": {
			"email_addresses": [{"address": "new@example.com"}], "custom_fields": {"field%d": "x"}}}`, i)
		switch i % 3 {
		case 0:
			return c.Anonymous().Post(c.helper, gift)
		case 1:
			return c.Post(root+"/people", gift)
		}
		return c.Post(c.helper, gift)
	})
	c.read(root+"/people").Has("total_records", "1", "_embedded.osdi:people.0.custom_fields.@keys.#", "20")
	c.wantCount("/tags", 1)
	c.wantTotals("13", "13.00")
}

func TestSimultaneousRepeatsMakeOneDonation(t *testing.T) {
	c := newCharity(t)
	wantAllOK(t, 20, func(i int) *apitest.Response {
		if i%2 == 0 {
			return c.Anonymous().Post(c.helper, fullGift)
		}
		return c.Post(c.helper, fullGift)
	})
	c.read(c.page).Has("total_donations", "1", "total_amount", "60.00", "potluck:totals.0.unverified_donations", "0")
	c.wantCount("/people", 1)
	if count := len(c.Mail("imani@example.com")); count != 1 {
		t.Errorf("%d mails", count)
	}
}

func TestOneRefusalDoesNotFailItsNeighbours(t *testing.T) {
	c := newCharity(t)
	statuses := apitest.Race(24, func(i int) *apitest.Response {
		if i%4 == 0 {
			return c.Post(c.helper, fmt.Sprintf(`{"identifiers": ["no-amount:%d"], "person": {"given_name": "Lost"}}`, i))
		}
		return c.Post(c.helper, from(fmt.Sprintf("%d@example.com", i), 2))
	})
	if statuses[http.StatusOK] != 18 || statuses[http.StatusBadRequest] != 6 {
		t.Errorf("the statuses are %v", statuses)
	}
	c.wantTotals("18", "36.00")
	c.wantCount("/people", 18)
}

func TestPanicInASharedTransactionFailsOnlyItsRequest(t *testing.T) {
	c := newCharity(t)
	p := c.Partner()
	shared := idempotency.Share(c.Server.Idempotency, func(_ context.Context, _ *sqlx.Tx, _ *partner.Partner, divisors []int) (results []int, _ error) {
		for _, divisor := range divisors {
			results = append(results, 720/divisor)
		}
		return results, nil
	})
	var group sync.WaitGroup
	for divisor := range 7 {
		group.Go(func() {
			if result, err := shared.Do(t.Context(), p, divisor, 1); (err != nil) != (divisor == 0) || (err == nil && result*divisor != 720) {
				t.Errorf("720/%d gave %d, %v", divisor, result, err)
			}
		})
	}
	group.Wait()
}

func TestIdempotencyKeyRecordsOnce(t *testing.T) {
	c := newCharity(t)
	keyed, bodies := c.WithHeader("Idempotency-Key", "one"), make([]string, 12)
	wantAllOK(t, len(bodies), func(i int) *apitest.Response {
		answer := keyed.Post(c.helper, from("a@example.com", 7))
		bodies[i] = answer.Body
		return answer
	})
	if distinct := slices.Compact(bodies); len(distinct) != 1 {
		t.Errorf("the answers differ: %v", distinct)
	}
	keyed.Post(c.helper, from("a@example.com", 8)).Want(http.StatusUnprocessableEntity)
	c.wantTotals("1", "7.00")
}

func TestDonationDoesNotWaitForThePagesRow(t *testing.T) {
	c := newCharity(t)
	c.give(`{"amount": 1}`)
	holder := c.Server.DB.MustBegin()
	defer holder.Rollback()
	for _, table := range []string{"donation.pages", "donation.tallies", "ledger.accounts"} {
		holder.MustExec(`SELECT FROM `+table+` WHERE partner_id = $1 FOR UPDATE`, c.Partner().ID)
	}
	c.give(from("a@example.com", 2))
	c.wantTotals("2", "3.00")
}
