package giftcard_test

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"

	"potluck/platform/testing/apitest"
)

// halfSpent returns a card of 100 and the URL of a redemption of 50 from it.
func halfSpent(t *testing.T) (card, string) {
	t.Parallel()
	c := issue(suite.Partner(t), "100")
	return c, c.redeem("50")
}

func wantStatuses(t *testing.T, got, want map[int]int) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("statuses (-want +got):\n%s", diff)
	}
}

func TestReverseTwiceCreditsOnce(t *testing.T) {
	c, redemption := halfSpent(t)
	c.Post(redemption+"reverse/", "").Want(201)
	refused(c.Post(redemption+"reverse/", ""), "T100")
	c.holds(t, "100.00")
}

func TestRefundAfterReversalIsRefused(t *testing.T) {
	c, redemption := halfSpent(t)
	c.Post(redemption+"reverse/", "").Want(201)
	refused(c.Post(redemption+"refunds/", amount("0.01")), "T100")
	c.holds(t, "100.00")
}

func TestReversalAfterRefundReturnsTheRest(t *testing.T) {
	c, redemption := halfSpent(t)
	c.Post(redemption+"refunds/", amount("20")).Want(201)
	refused(c.Post(redemption+"refunds/", amount("30.01")), "T100")
	c.Post(redemption+"reverse/", "").Want(201).Has("amount", "30.00")
	c.holds(t, "100.00")
}

func TestOnlyARedemptionCanBeRefundedOrReversed(t *testing.T) {
	c, redemption := halfSpent(t)
	c.Post(redemption+"refunds/", amount("20")).Want(201)
	c.Post(redemption+"reverse/", "").Want(201)
	c.do("refunds", amount("7")).Want(201)
	c.do("topups", amount("3")).Want(201)
	others := c.Get(c.url + "transfers/").Want(200).JSON(`transfers.#(type!="redemption")#`).Array()
	if len(others) != 5 {
		t.Fatalf("there are %d other transfers, want 5", len(others))
	}
	for _, transfer := range others {
		refused(c.Post(transfer.Get("refunds_url").Str, amount("1")), "T100")
		refused(c.Post(transfer.Get("reverse_url").Str, ""), "T100")
	}
	c.holds(t, "110.00")
}

func TestTwoHundredRedemptionsRaceForFifty(t *testing.T) {
	t.Parallel()
	c := issue(suite.Partner(t), "50.00")
	wantStatuses(t, apitest.Race(200, func(int) *apitest.Response { return c.do("redemptions", amount("1.00")) }), map[int]int{201: 50, 403: 150})
	c.holds(t, "0.00")
	wantBooks(t, c.Client, map[string]string{"bank": "-50.00", "redemptions": "50.00"})
}

func TestParallelRefundsStopAtTheRedemption(t *testing.T) {
	c, redemption := halfSpent(t)
	wantStatuses(t, apitest.Race(40, func(int) *apitest.Response { return c.Post(redemption+"refunds/", amount("7")) }), map[int]int{201: 7, 403: 33})
	c.holds(t, "99.00")
}

func TestFreezeDuringParallelTransfersHolds(t *testing.T) {
	for action, change := range map[string]int{"redemptions": -1, "refunds": 1} {
		t.Run(action, func(t *testing.T) {
			c, redemption := halfSpent(t)
			url := map[string]string{"redemptions": c.url, "refunds": redemption}[action] + action
			var frozen *apitest.Response
			statuses := apitest.Race(41, func(i int) *apitest.Response {
				if i == 20 {
					frozen = c.do("freeze", "")
					return frozen
				}
				return c.Post(url, amount("1"))
			})
			// The balance that the freeze saw is the last: nothing moved after it.
			balance := fmt.Sprintf("%d.00", 50+change*statuses[201])
			frozen.Want(200).Has("balance", balance)
			refused(c.Post(url, amount("1")), "T102")
			c.holds(t, balance).Has("status", "Frozen")
		})
	}
}

func TestFractionOfACentIsRefused(t *testing.T) {
	c, _ := halfSpent(t)
	c.do("redemptions", amount("0.001")).Want(400, "too many decimals")
	c.holds(t, "50.00")
}

func TestExpiryClosesASpentCardWithNoTransfer(t *testing.T) {
	c, _ := halfSpent(t)
	c.redeem("50")
	c.Wait(400 * day)
	c.holds(t, "0.00").Has("status", "Closed")
	c.Get(c.url+"transfers/").Want(200).Has("transfers.#.type", `["issue","redemption","redemption"]`)
	wantBooks(t, c.Client, map[string]string{"bank": "-100.00", "redemptions": "100.00"})
}

func TestClosedCardCannotBeThawed(t *testing.T) {
	c, _ := halfSpent(t)
	c.do("freeze", "").Want(200)
	c.Wait(400 * day)
	refused(c.do("thaw", ""), "T102")
	refused(c.do("topups", amount("1")), "T102")
	refused(c.Send("PATCH", c.url, `{"end_date": "2040-01-01T00:00:00Z"}`), "T102")
	c.holds(t, "0.00").Has("status", "Closed")
	wantBooks(t, c.Client, map[string]string{"bank": "-100.00", "redemptions": "50.00", "lapsed": "50.00"})
}

func TestLiabilityForAPastDateHasOnlyWhatExistedThen(t *testing.T) {
	c, _ := halfSpent(t)
	c.Wait(day)
	c.do("withdrawals", amount("10")).Want(201)
	c.Wait(day)
	issue(c.Client, "500")
	c.redeem("1")
	const report = "/api/accounts/reports/deferred-income/?date="
	c.Get(report+"2030-03-03").Want(200).Has("rows.#", "0")
	c.Get(report+"2030-03-04").Want(200).Has("rows.0.total", "50.00", "rows.0.cards", "1")
	c.Get(report+"2030-03-05").Want(200).Has("rows.0.total", "40.00", "rows.0.cards", "1")
	c.Get(report).Want(200).Has("rows.0.total", "539.00", "rows.0.cards", "2")
	c.holds(t, "39.00")
}

func TestRetryUnderOneKeyChargesOnce(t *testing.T) {
	t.Parallel()
	c := issue(suite.Partner(t), "30")
	till := c.WithHeader("Idempotency-Key", "receipt 5")
	bodies := make([]string, 20)
	statuses := apitest.Race(len(bodies), func(i int) *apitest.Response {
		response := till.Post(c.url+"redemptions/", amount("30"))
		bodies[i] = response.Body
		return response
	})
	wantStatuses(t, statuses, map[int]int{201: 20})
	c.do("topups", amount("50")).Want(201)
	late := till.Post(c.url+"redemptions", amount("30")).Want(201)
	for _, body := range bodies {
		if body != late.Body {
			t.Fatalf("one key had two answers:\n%s\n%s", body, late.Body)
		}
	}
	till.Post(c.url+"redemptions/", amount("29")).Want(422).Has("code", "")
	c.holds(t, "50.00")
}

func TestRetriedIssueMakesOneCard(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t).WithHeader("Idempotency-Key", "order 12")
	if first, second := issue(shop, "30"), issue(shop, "30"); first.code != second.code {
		t.Errorf("the cards are %s and %s", first.code, second.code)
	}
	wantBooks(t, shop, map[string]string{"bank": "-30.00"})
}
