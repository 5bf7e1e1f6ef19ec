package ledger

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Draft describes a guarded account to open.
type Draft struct {
	Name     string
	Currency money.Currency
	Window
}

// OpenGuarded opens empty guarded accounts and returns their ids in the drafts' order.
func OpenGuarded(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, drafts ...Draft) (ids []AccountID, err error) {
	err = tx.SelectContext(ctx, &ids, `
		WITH drafts AS (
			SELECT * FROM unnest($2::text[], $3::text[], $4::timestamptz[], $5::timestamptz[])
				WITH ORDINALITY AS d (name, currency, valid_from, valid_until, place)
		), opened AS (
			INSERT INTO ledger.accounts (partner_id, name, currency, guarded, valid_from, valid_until, opened_at)
			SELECT $1, name, currency, true, valid_from, valid_until, $6 FROM drafts ORDER BY place
			RETURNING id
		)
		-- Ids are drawn in the order of insertion.
		SELECT id FROM opened ORDER BY id`,
		p.ID,
		database.Texts(drafts, func(d Draft) string { return d.Name }),
		database.Texts(drafts, func(d Draft) money.Currency { return d.Currency }),
		database.Times(drafts, func(d Draft) *time.Time { return d.From }),
		database.Times(drafts, func(d Draft) *time.Time { return d.Until }),
		p.Now())
	return ids, err
}

type poolKey struct {
	partner  partner.ID
	name     string
	currency money.Currency
}

// Pool returns the pooling account with the given name and currency, opening it on first use.
func (l *Ledger) Pool(ctx context.Context, q database.Querier, p *partner.Partner, name string, currency money.Currency) (AccountID, error) {
	key := poolKey{p.ID, name, currency}
	if id, ok := l.pools.Get(key); ok {
		return id, nil
	}
	db, standalone := q.(*sqlx.DB)
	id, err := findPool(ctx, q, key)
	switch missing := errors.Is(err, sql.ErrNoRows); {
	case missing && standalone:
		// Only a transaction's commit is safe from cancellation. A lone INSERT that was cancelled while it waited
		// for a standby would be seen and remembered here, and after a fail-over its id would name nothing, or another account.
		id, err = database.TransactValue(ctx, db, func(tx *sqlx.Tx) (AccountID, error) { return openPool(ctx, tx, key, p.Now()) })
	case missing:
		id, err = openPool(ctx, q, key, p.Now())
	}
	// What a caller's transaction sees may yet be rolled back, so it is not remembered.
	if standalone && err == nil {
		l.pools.Add(key, id)
	}
	return id, err
}

func openPool(ctx context.Context, q database.Querier, key poolKey, now time.Time) (AccountID, error) {
	_, err := q.ExecContext(ctx, `
		INSERT INTO ledger.accounts (partner_id, name, currency, guarded, opened_at)
		VALUES ($1, $2, $3, false, $4)
		ON CONFLICT DO NOTHING`, key.partner, key.name, key.currency, now)
	if err != nil {
		return 0, err
	}
	return findPool(ctx, q, key)
}

func findPool(ctx context.Context, q database.Querier, key poolKey) (id AccountID, err error) {
	err = q.GetContext(ctx, &id, `
		SELECT id FROM ledger.accounts WHERE partner_id = $1 AND name = $2 AND currency = $3 AND NOT guarded`,
		key.partner, key.name, key.currency)
	return id, err
}
