package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"
)

const benchCards = 10_000

// till is a partner with cards that no round of load can empty.
type till struct {
	*caller
	codes []string
}

func (r *rig) openTill(ctx context.Context) (t till, err error) {
	if t.caller, err = r.addPartner(ctx, "shop"); err != nil {
		return t, err
	}
	export, err := t.find(ctx, "/api/accounts/batches/", fmt.Sprintf(`{"count": %d, "amount": "10000000", "account_type": "Gift cards",
		"start_date": "2020-01-01T00:00:00Z", "end_date": "2099-01-01T00:00:00Z"}`, benchCards), `"accounts_url":"(.*?)"`)
	if err != nil {
		return t, err
	}
	if t.codes, err = t.find(ctx, export[0]+"&format=csv", "", `\n(\w{12}),`); err != nil {
		return t, err
	}
	_, err = r.db.ExecContext(ctx, `VACUUM ANALYZE giftcard.cards, ledger.accounts, ledger.transfers`)
	return t, err
}

func (t till) redeem(ctx context.Context, cards int) round {
	return t.load(ctx, func(random *rand.Rand) (string, string) {
		return "/api/accounts/" + t.codes[random.IntN(cards)] + "/redemptions/", fmt.Sprintf(`{"amount": "0.01", "merchant_reference": "order %d"}`, random.Uint32())
	})
}

func benchRedemptions(ctx context.Context, r *rig) error {
	t, err := r.openTill(ctx)
	if err != nil {
		return err
	}
	writes, err := r.baseline(ctx, writeScript)
	if err != nil {
		return err
	}
	reads, err := r.baseline(ctx, readScript)
	if err != nil {
		return err
	}
	results, err := middleRounds(writes, t.redeem(ctx, benchCards), t.redeem(ctx, 1), reads,
		t.load(ctx, func(random *rand.Rand) (string, string) {
			return "/api/accounts/" + t.codes[random.IntN(benchCards)] + "/", ""
		}),
		t.load(ctx, func(*rand.Rand) (string, string) { return "/healthz", "" }))
	if err != nil {
		return err
	}
	spread := results[1]
	r.compareRates("redemptions over 10,000 cards", spread.perSecond, results[0].perSecond, atLeast(1))
	r.compareRates("redemptions on one card, against those", results[2].perSecond, spread.perSecond, atLeast(0.8))
	r.compareTimes("their p99 latency, against their median", spread.p99.Round(time.Microsecond), spread.median, atMost(4))
	r.compareRates("card reads", results[4].perSecond, results[3].perSecond, atLeast(0.5))
	r.compareRates("/healthz, which is HTTP and nothing else", results[5].perSecond, results[3].perSecond, target{})
	return r.recordMemory()
}
