package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/url"
	"time"
)

const (
	allTransfers     = 10_000_000
	transfersPerFill = 500_000
)

// consoleLists are the pages, under a partner's root, whose rows come from the largest tables.
var consoleLists = []string{
	"giftcard/cards",
	"ledger/transfers",
	"ledger/transfers?module=giftcard",
	"ledger/transfers?reference=order+4242",
	"ledger/statement?account=" + url.QueryEscape("giftcard:redemptions"),
}

// benchGrowth keeps both sizes running and measures them in turn, so that a busy moment slows them alike.
func benchGrowth(ctx context.Context, large *rig) error {
	return runOnRig(ctx, large.options, large.scoreboard, func(ctx context.Context, small *rig) error {
		redeemFew, browseFew, err := small.grow(ctx, small.scaled(allTransfers/10))
		if err != nil {
			return err
		}
		redeemMany, browseMany, err := large.grow(ctx, large.scaled(allTransfers))
		if err != nil {
			return err
		}
		lists, err := middleRounds(browseFew, browseMany)
		if err != nil {
			return err
		}
		redemptions, err := middleRounds(redeemFew, redeemMany)
		if err != nil {
			return err
		}
		what := fmt.Sprintf("redemptions with %d transfers", large.scaled(allTransfers))
		large.compareRates(what, redemptions[1].perSecond, redemptions[0].perSecond, atLeast(0.8))
		large.compareRates("console lists with as many", lists[1].perSecond, lists[0].perSecond, atLeast(0.8))
		return large.recordMemory()
	})
}

// grow gives the rig a partner with a past, and returns the two kinds of load on it.
func (r *rig) grow(ctx context.Context, transfers int) (redeem, browse round, err error) {
	t, err := r.openTill(ctx)
	if err != nil {
		return nil, nil, err
	}
	started := time.Now()
	if err := errors.Join(t.signIn(ctx), t.fill(ctx, transfers)); err != nil {
		return nil, nil, err
	}
	if err := t.awaitBackground(ctx); err != nil {
		return nil, nil, err
	}
	_, _ = fmt.Fprintf(r.out, "  %d transfers written, sealed and added up in %v\n", transfers, time.Since(started).Round(time.Second))
	return t.redeem(ctx, benchCards), t.load(ctx, func(random *rand.Rand) (string, string) {
		return "/console/p/" + t.Name + "/" + consoleLists[random.IntN(len(consoleLists))], ""
	}), nil
}

// fill writes a past straight into the ledger, since through the API it would take an hour. Each
// redemption is followed by a refund to the same card, so every balance stays true. Ids start with the
// real time, as the seals require.
func (t till) fill(ctx context.Context, transfers int) error {
	if _, err := t.find(ctx, "/api/accounts/REDEMPTIONS/", "", `(balance)`); err != nil {
		return err
	}
	for from := 0; from < transfers; from += transfersPerFill {
		_, err := t.rig.db.ExecContext(ctx, `
			INSERT INTO ledger.transfers (partner_id, id, debit_id, credit_id, amount, currency, posted_at, kind, actor, reference, memo)
			SELECT $1, ((SELECT left(ledger.id_at(now())::text, 14)) || lpad(to_hex(n), 20, '0'))::uuid,
			       (ARRAY[card, pool])[1 + n % 2], (ARRAY[pool, card])[1 + n % 2], 100, 'USD',
			       timestamptz '2024-01-01' + n * interval '3 seconds', (ARRAY['giftcard.redemption', 'giftcard.refund'])[1 + n % 2],
			       'system', 'order ' || n / 2, ''
			FROM (SELECT min(account_id) AS first FROM giftcard.cards WHERE partner_id = $1) cards,
			     (SELECT id AS pool FROM ledger.accounts WHERE partner_id = $1 AND name = 'giftcard:redemptions') pool,
			     generate_series($2::int, $3::int - 1) n,
			     LATERAL (SELECT first + n / 2 % $4 AS card) chosen`, t.id, from, min(transfers, from+transfersPerFill)&^1, benchCards)
		if err != nil {
			return err
		}
	}
	_, err := t.rig.db.ExecContext(ctx, `VACUUM ANALYZE giftcard.cards, ledger.accounts, ledger.transfers`)
	return err
}

// awaitBackground lets the server seal and add up the past, which a real one would have done as it happened.
func (t till) awaitBackground(ctx context.Context) error {
	for done := false; !done; time.Sleep(time.Second) {
		err := t.rig.db.GetContext(ctx, &done, `
			SELECT EXISTS (
				SELECT FROM ledger.chains c JOIN console.folds f USING (partner_id)
				WHERE partner_id = $1
				  AND least(c.through_id, f.through_id) >= (SELECT id FROM ledger.transfers WHERE partner_id = $1 ORDER BY id DESC LIMIT 1)
			)`, t.id)
		if err != nil {
			return err
		}
	}
	return t.rig.checkpoint(ctx)
}
