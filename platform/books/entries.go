package books

import (
	"context"
	"time"

	"github.com/google/uuid"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/ledger"
	"potluck/platform/partner"
)

// Entry is a transfer with the names of its accounts.
type Entry struct {
	ledger.Transfer
	FromName, ToName string
}

// Filter chooses transfers. Its zero value is all of them, oldest first.
type Filter struct {
	// Account is an account's whole name.
	Account string
	// Kind is a kind or its beginning, such as "giftcard.".
	Kind      string
	Reference string
	// Parent keeps the refunds and reversals of one transfer.
	Parent   uuid.UUID
	From, To *time.Time
	// After is the last transfer of the page before.
	After       uuid.UUID
	NewestFirst bool
	Limit       int
}

// EachEntry visits the transfers that match, in the order of their times.
func EachEntry(ctx context.Context, q database.Querier, p *partner.Partner, filter Filter, visit func(Entry) error) error {
	var last ledger.Transfer
	if filter.After != uuid.Nil {
		var err error
		if last, err = ledger.GetTransfer(ctx, q, p, filter.After); fault.IsKind(err, fault.NotFound) {
			return fault.Field("after", "there is no transfer %s", filter.After)
		} else if err != nil {
			return err
		}
	}
	query := database.NewQuery(`
		SELECT `+ledger.TransferColumns+`,
		       (SELECT name FROM ledger.accounts WHERE partner_id = $1 AND id = t.debit_id) AS from_name,
		       (SELECT name FROM ledger.accounts WHERE partner_id = $1 AND id = t.credit_id) AS to_name
		FROM`, p.ID)
	if filter.Account == "" {
		query.Add(`ledger.transfers t WHERE partner_id = $1`)
	} else {
		// Each side has an index in the order of time, so a page of a busy account reads only that page.
		query.Add(`ledger.accounts a, LATERAL ((SELECT * FROM ledger.transfers t WHERE partner_id = $1 AND debit_id = a.id`)
		filter.narrow(query, last)
		query.Add(`) UNION ALL (SELECT * FROM ledger.transfers t WHERE partner_id = $1 AND credit_id = a.id`)
		filter.narrow(query, last)
		query.Add(`)) t WHERE a.partner_id = $1 AND a.name = ?`, filter.Account)
	}
	filter.narrow(query, last)
	return database.Each(ctx, q, visit, query.Text, query.Arguments...)
}

func (f Filter) narrow(query *database.Query, last ledger.Transfer) {
	beyond, order := ">", `ORDER BY t.posted_at, t.id`
	if f.NewestFirst {
		beyond, order = "<", `ORDER BY t.posted_at DESC, t.id DESC`
	}
	query.If(f.Kind != "", `AND starts_with(t.kind, ?)`, f.Kind)
	// The first two conditions are those of the index.
	query.If(f.Reference != "", `AND t.reference <> '' AND left(t.reference, 100) = left(?, 100) AND t.reference = ?`, f.Reference, f.Reference)
	query.If(f.Parent != uuid.Nil, `AND t.parent_id = ?`, f.Parent)
	query.If(f.From != nil, `AND t.posted_at >= ?`, f.From)
	query.If(f.To != nil, `AND t.posted_at <= ?`, f.To)
	query.If(f.After != uuid.Nil, `AND (t.posted_at, t.id) `+beyond+` (?, ?)`, last.PostedAt, last.ID)
	query.Add(order)
	query.If(f.Limit > 0, `LIMIT ?`, f.Limit)
}
