package main

import (
	"context"
	"fmt"
	"math/rand/v2"
)

const (
	allTransfers     = 10_000_000
	transfersPerFill = 500_000
)

func benchGrowth(ctx context.Context, r *rig) error {
	t, err := r.openTill(ctx)
	if err != nil {
		return err
	}
	lists, err := t.consoleLists(ctx)
	if err != nil {
		return err
	}
	browse := t.load(ctx, func(random *rand.Rand) (string, string) { return lists[random.IntN(len(lists))], "" })
	var results [2][]reading
	filled := 0
	for i, size := range []int{r.scaled(allTransfers / 10), r.scaled(allTransfers)} {
		if err := t.fill(ctx, filled, size); err != nil {
			return err
		}
		if results[i], err = middleRounds(t.redeem(ctx, benchCards), browse); err != nil {
			return err
		}
		filled = size
	}
	r.compareRates(fmt.Sprintf("redemptions with %d transfers", filled), results[1][0].perSecond, results[0][0].perSecond, atLeast(0.8))
	r.compareRates("console lists with as many", results[1][1].perSecond, results[0][1].perSecond, atLeast(0.8))
	return r.recordMemory()
}

// fill writes a past straight into the ledger, since through the API it would take an hour. Each
// redemption is followed by a refund to the same card, so every balance stays true.
func (t till) fill(ctx context.Context, from, to int) error {
	if _, err := t.find(ctx, "/api/accounts/REDEMPTIONS/", "", `(balance)`); err != nil {
		return err
	}
	for ; from < to; from += transfersPerFill {
		_, err := t.rig.db.ExecContext(ctx, `
			INSERT INTO ledger.transfers (partner_id, id, debit_id, credit_id, amount, currency, posted_at, kind, actor, reference, memo)
			SELECT $1, ('0100' || lpad(to_hex(n), 28, '0'))::uuid, (ARRAY[card, pool])[1 + n % 2], (ARRAY[pool, card])[1 + n % 2], 100, 'USD',
			       timestamptz '2024-01-01' + n * interval '3 seconds', (ARRAY['giftcard.redemption', 'giftcard.refund'])[1 + n % 2],
			       'system', 'order ' || n / 2, ''
			FROM (SELECT min(account_id) AS first FROM giftcard.cards WHERE partner_id = $1) cards,
			     (SELECT id AS pool FROM ledger.accounts WHERE partner_id = $1 AND name = 'giftcard:redemptions') pool,
			     generate_series($2::int, $3::int - 1) n,
			     LATERAL (SELECT first + n / 2 % $4 AS card) chosen`, t.id, from&^1, min(to, from+transfersPerFill)&^1, benchCards)
		if err != nil {
			return err
		}
	}
	_, err := t.rig.db.ExecContext(ctx, `VACUUM ANALYZE giftcard.cards, ledger.accounts, ledger.transfers`)
	return err
}

func (t till) consoleLists(ctx context.Context) ([]string, error) {
	return []string{"/api/accounts/?limit=25"}, ctx.Err()
}
