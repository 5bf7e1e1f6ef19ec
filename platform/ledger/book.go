package ledger

import (
	"bytes"
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"potluck/platform/database"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// book is the part of the ledger that some requests touch, read under locks. A key with a nil
// value was wanted and does not exist.
type book struct {
	parents  map[rowKey]*lockedParent
	holds    map[rowKey]*Hold
	accounts map[accountKey]*lockedAccount
	made     Result
}

type rowKey struct {
	partner partner.ID
	id      uuid.UUID
}

type accountKey struct {
	partner partner.ID
	id      AccountID
}

type lockedAccount struct {
	Account
	stored Account
}

type lockedParent struct {
	Transfer
	refundedMinor int64
}

func (p *lockedParent) refundable() money.Amount {
	return p.Amount.Currency.Minor(p.Amount.Minor - p.refundedMinor)
}

func newBook() *book {
	return &book{parents: map[rowKey]*lockedParent{}, holds: map[rowKey]*Hold{}, accounts: map[accountKey]*lockedAccount{}}
}

func (b *book) wantParent(owner partner.ID, id uuid.UUID)  { b.parents[rowKey{owner, id}] = nil }
func (b *book) wantHold(owner partner.ID, id uuid.UUID)    { b.holds[rowKey{owner, id}] = nil }
func (b *book) wantAccount(owner partner.ID, id AccountID) { b.accounts[accountKey{owner, id}] = nil }

// lockBook locks in the ledger's one order: transfers being refunded, then holds, then guarded
// accounts, each by ascending key. The LATERAL joins below take their locks in the order of the arrays.
func lockBook(ctx context.Context, tx *sqlx.Tx, requests ...*request) (*book, error) {
	b := newBook()
	for _, r := range requests {
		for _, operation := range r.operations {
			operation.want(b, r.partner.ID)
		}
	}
	if err := b.lockParents(ctx, tx); err != nil {
		return nil, err
	}
	if err := b.lockHolds(ctx, tx); err != nil {
		return nil, err
	}
	return b, b.lockAccounts(ctx, tx)
}

func (b *book) lockParents(ctx context.Context, tx *sqlx.Tx) error {
	if len(b.parents) == 0 {
		return nil
	}
	partners, ids := sortedRowKeys(b.parents)
	var transfers []Transfer
	err := tx.SelectContext(ctx, &transfers, `
		SELECT `+TransferColumns+`
		FROM unnest($1::bigint[], $2::uuid[]) AS wanted (partner_id, id),
		LATERAL (SELECT * FROM ledger.transfers WHERE partner_id = wanted.partner_id AND id = wanted.id FOR NO KEY UPDATE) t`,
		partners, ids)
	if err != nil {
		return err
	}
	for _, transfer := range transfers {
		b.parents[rowKey{transfer.PartnerID, transfer.ID}] = &lockedParent{Transfer: transfer}
		Move{From: transfer.From, To: transfer.To}.want(b, transfer.PartnerID)
	}
	return b.readRefundTotals(ctx, tx, partners, ids)
}

// readRefundTotals is a statement of its own so that it sees what the locks' last holders committed.
func (b *book) readRefundTotals(ctx context.Context, tx *sqlx.Tx, partners pq.Int64Array, ids database.UUIDArray) error {
	var totals []struct {
		PartnerID  partner.ID
		TransferID uuid.UUID
		Refunded   int64
	}
	err := tx.SelectContext(ctx, &totals, `
		SELECT partner_id, transfer_id, refunded
		FROM unnest($1::bigint[], $2::uuid[]) AS wanted (partner_id, transfer_id)
		JOIN ledger.refund_totals USING (partner_id, transfer_id)`, partners, ids)
	for _, total := range totals {
		if parent := b.parents[rowKey{total.PartnerID, total.TransferID}]; parent != nil {
			parent.refundedMinor = total.Refunded
		}
	}
	return err
}

func (b *book) lockHolds(ctx context.Context, tx *sqlx.Tx) error {
	if len(b.holds) == 0 {
		return nil
	}
	partners, ids := sortedRowKeys(b.holds)
	var holds []*Hold
	err := tx.SelectContext(ctx, &holds, `
		SELECT `+HoldColumns+`
		FROM unnest($1::bigint[], $2::uuid[]) AS wanted (partner_id, id),
		LATERAL (SELECT * FROM ledger.holds WHERE partner_id = wanted.partner_id AND id = wanted.id FOR NO KEY UPDATE) h`,
		partners, ids)
	for _, hold := range holds {
		b.holds[rowKey{hold.PartnerID, hold.ID}] = hold
		Move{From: hold.From, To: hold.To}.want(b, hold.PartnerID)
	}
	return err
}

// lockAccounts locks the guarded accounts, and only reads the pooling ones.
func (b *book) lockAccounts(ctx context.Context, tx *sqlx.Tx) error {
	keys := slices.SortedFunc(maps.Keys(b.accounts), func(x, y accountKey) int {
		return cmp.Or(cmp.Compare(x.partner, y.partner), cmp.Compare(x.id, y.id))
	})
	var accounts []Account
	err := tx.SelectContext(ctx, &accounts, `
		SELECT found.*
		FROM unnest($1::bigint[], $2::bigint[]) AS wanted (partner_id, id),
		LATERAL (
			SELECT * FROM (
				SELECT partner_id, id, name, currency, guarded, status, valid_from, valid_until,
				       balance AS balance_minor, held AS held_minor
				FROM ledger.accounts
				WHERE partner_id = wanted.partner_id AND id = wanted.id AND guarded
				FOR NO KEY UPDATE
			) locked
			UNION ALL
			SELECT partner_id, id, name, currency, guarded, status, valid_from, valid_until,
			       (SELECT coalesce(sum(s.balance), 0)::bigint FROM ledger.stripes s
			        WHERE s.partner_id = a.partner_id AND s.account_id = a.id), held
			FROM ledger.accounts a
			WHERE partner_id = wanted.partner_id AND id = wanted.id AND NOT guarded
			LIMIT 1
		) found`,
		database.Integers(keys, func(k accountKey) partner.ID { return k.partner }),
		database.Integers(keys, func(k accountKey) AccountID { return k.id }))
	for _, account := range accounts {
		b.accounts[accountKey{account.PartnerID, account.ID}] = &lockedAccount{account, account}
	}
	return err
}

func sortedRowKeys[V any](rows map[rowKey]V) (partners pq.Int64Array, ids database.UUIDArray) {
	keys := slices.SortedFunc(maps.Keys(rows), func(x, y rowKey) int {
		return cmp.Or(cmp.Compare(x.partner, y.partner), bytes.Compare(x.id[:], y.id[:]))
	})
	return database.Integers(keys, func(k rowKey) partner.ID { return k.partner }), database.UUIDs(keys, func(k rowKey) *uuid.UUID { return &k.id })
}
