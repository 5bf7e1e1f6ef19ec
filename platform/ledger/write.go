package ledger

import (
	"time"

	"github.com/google/uuid"

	"potluck/platform/database"
)

// writes stores what the accepted requests made. It waits for no lock: every row it changes is
// either locked already or a stripe that nobody else holds.
func (b *book) writes() *database.Writes {
	writes := new(database.Writes)
	if len(b.made.Transfers)+len(b.made.Holds) > 0 {
		b.writeMoney(writes)
		b.writeRefundTotals(writes)
		b.writeHolds(writes)
	}
	return writes
}

// writeMoney adds differences instead of storing the balances it worked out, so that the table's
// constraints check the result without relying on what was read.
func (b *book) writeMoney(writes *database.Writes) {
	var changed []*lockedAccount
	for _, account := range b.accounts {
		if account != nil && account.Account != account.stored {
			changed = append(changed, account)
		}
	}
	ids := database.Integers(changed, func(a *lockedAccount) AccountID { return a.ID })
	writes.Add("changes", `
		SELECT * FROM unnest(?::bigint[], ?::bigint[], ?::boolean[], ?::bigint[], ?::bigint[])
			AS c (partner_id, id, guarded, balance, held)`,
		database.Integers(changed, func(a *lockedAccount) int64 { return int64(a.PartnerID) }), ids,
		database.Booleans(changed, func(a *lockedAccount) bool { return a.Guarded }),
		database.Integers(changed, func(a *lockedAccount) int64 { return a.BalanceMinor - a.stored.BalanceMinor }),
		database.Integers(changed, func(a *lockedAccount) int64 { return a.HeldMinor - a.stored.HeldMinor }))
	writes.Add("guarded", `
		UPDATE ledger.accounts a SET balance = a.balance + c.balance, held = a.held + c.held
		FROM changes c
		WHERE c.guarded AND a.partner_id = c.partner_id AND a.id = c.id AND a.id = ANY (?)`, ids)
	writes.Add("pooled", `
		INSERT INTO ledger.stripes AS s (partner_id, account_id, stripe, balance)
		SELECT c.partner_id, c.id, coalesce((
			SELECT stripe FROM ledger.stripes WHERE partner_id = c.partner_id AND account_id = c.id
			LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED
		), nextval('ledger.stripe_numbers')), c.balance
		FROM changes c WHERE NOT c.guarded
		ON CONFLICT (partner_id, account_id, stripe) DO UPDATE SET balance = s.balance + excluded.balance`)
	transfers := b.made.Transfers
	writes.Add("transferred", `
		INSERT INTO ledger.transfers
			(partner_id, id, debit_id, credit_id, amount, currency, parent_id, kind, reference, memo, actor, posted_at)
		SELECT * FROM unnest(?::bigint[], ?::uuid[], ?::bigint[], ?::bigint[], ?::bigint[], ?::text[],
			?::uuid[], ?::text[], ?::text[], ?::text[], ?::text[], ?::timestamptz[])`,
		database.Integers(transfers, func(t Transfer) int64 { return int64(t.PartnerID) }),
		database.UUIDs(transfers, func(t Transfer) *uuid.UUID { return &t.ID }),
		database.Integers(transfers, func(t Transfer) AccountID { return t.From }),
		database.Integers(transfers, func(t Transfer) AccountID { return t.To }),
		database.Integers(transfers, func(t Transfer) int64 { return t.Amount.Minor }),
		database.Texts(transfers, func(t Transfer) string { return string(t.Amount.Currency) }),
		database.UUIDs(transfers, func(t Transfer) *uuid.UUID { return t.ParentID }),
		database.Texts(transfers, func(t Transfer) string { return t.Kind }),
		database.Texts(transfers, func(t Transfer) string { return t.Reference }),
		database.Texts(transfers, func(t Transfer) string { return t.Memo }),
		database.Texts(transfers, func(t Transfer) string { return string(t.Actor) }),
		database.Times(transfers, func(t Transfer) *time.Time { return &t.PostedAt }))
}

func (b *book) writeRefundTotals(writes *database.Writes) {
	var refunds []Transfer
	for _, transfer := range b.made.Transfers {
		if transfer.ParentID != nil {
			refunds = append(refunds, transfer)
		}
	}
	if len(refunds) == 0 {
		return
	}
	writes.Add("refunded", `
		INSERT INTO ledger.refund_totals AS total (partner_id, transfer_id, cap, refunded)
		SELECT partner_id, transfer_id, cap, sum(amount)
		FROM unnest(?::bigint[], ?::uuid[], ?::bigint[], ?::bigint[]) AS r (partner_id, transfer_id, cap, amount)
		GROUP BY partner_id, transfer_id, cap
		ON CONFLICT (partner_id, transfer_id) DO UPDATE SET refunded = total.refunded + excluded.refunded`,
		database.Integers(refunds, func(t Transfer) int64 { return int64(t.PartnerID) }),
		database.UUIDs(refunds, func(t Transfer) *uuid.UUID { return t.ParentID }),
		database.Integers(refunds, func(t Transfer) int64 { return b.parents[rowKey{t.PartnerID, *t.ParentID}].Amount.Minor }),
		database.Integers(refunds, func(t Transfer) int64 { return t.Amount.Minor }))
}

func (b *book) writeHolds(writes *database.Writes) {
	holds := b.made.Holds
	if len(holds) == 0 {
		return
	}
	writes.Add("reserved", `
		INSERT INTO ledger.holds (partner_id, id, debit_id, credit_id, amount, currency, status, transfer_id,
			kind, reference, memo, actor, placed_at, expires_at, ended_at)
		SELECT * FROM unnest(?::bigint[], ?::uuid[], ?::bigint[], ?::bigint[], ?::bigint[], ?::text[], ?::text[], ?::uuid[],
			?::text[], ?::text[], ?::text[], ?::text[], ?::timestamptz[], ?::timestamptz[], ?::timestamptz[])
		ON CONFLICT (partner_id, id) DO UPDATE
		SET status = excluded.status, transfer_id = excluded.transfer_id, ended_at = excluded.ended_at`,
		database.Integers(holds, func(h Hold) int64 { return int64(h.PartnerID) }),
		database.UUIDs(holds, func(h Hold) *uuid.UUID { return &h.ID }),
		database.Integers(holds, func(h Hold) AccountID { return h.From }),
		database.Integers(holds, func(h Hold) AccountID { return h.To }),
		database.Integers(holds, func(h Hold) int64 { return h.Amount.Minor }),
		database.Texts(holds, func(h Hold) string { return string(h.Amount.Currency) }),
		database.Texts(holds, func(h Hold) HoldStatus { return h.Status }),
		database.UUIDs(holds, func(h Hold) *uuid.UUID { return h.TransferID }),
		database.Texts(holds, func(h Hold) string { return h.Kind }),
		database.Texts(holds, func(h Hold) string { return h.Reference }),
		database.Texts(holds, func(h Hold) string { return h.Memo }),
		database.Texts(holds, func(h Hold) string { return string(h.Actor) }),
		database.Times(holds, func(h Hold) *time.Time { return &h.PlacedAt }),
		database.Times(holds, func(h Hold) *time.Time { return &h.ExpiresAt }),
		database.Times(holds, func(h Hold) *time.Time { return h.EndedAt }))
}
