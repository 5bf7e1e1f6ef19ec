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
	query.If(filter.Reference != "", activeMonths+`,`)
	if filter.Account == "" {
		query.Add(`LATERAL (`)
		filter.scan(query, last, `true`)
		query.Add(`) t`)
	} else {
		// Each side has an index in the order of time, so a page of a busy account reads only that page.
		query.Add(`ledger.accounts a, LATERAL ((`)
		filter.scan(query, last, `debit_id = a.id`)
		query.Add(`) UNION ALL (`)
		filter.scan(query, last, `credit_id = a.id`)
		query.Add(`)) t WHERE a.partner_id = $1 AND a.name = ?`, filter.Account)
	}
	filter.page(query)
	return database.Each(ctx, q, visit, query.Text, query.Arguments...)
}

// activeMonths has the start of each month in which the partner has a transfer, at one step in an index for each.
const activeMonths = `(
	WITH RECURSIVE months (start) AS (
		SELECT date_trunc('month', min(posted_at), 'UTC') FROM ledger.transfers WHERE partner_id = $1
		UNION ALL
		SELECT (
			SELECT date_trunc('month', min(posted_at), 'UTC') FROM ledger.transfers
			WHERE partner_id = $1 AND posted_at >= start + interval '1 month'
		) FROM months WHERE start IS NOT NULL
	) SELECT start FROM months
) month`

// scan selects a page of the transfers that match and meet the condition. With a reference, it is one month's page.
func (f Filter) scan(query *database.Query, last ledger.Transfer, condition string) {
	query.Add(`SELECT * FROM ledger.transfers t WHERE partner_id = $1 AND ` + condition)
	query.If(f.Kind != "", `AND starts_with(t.kind, ?)`, f.Kind)
	// The first line has the conditions of the references' index. The second keeps any other index within the month.
	query.If(f.Reference != "", `
		AND t.reference <> '' AND date_trunc('month', t.posted_at AT TIME ZONE 'UTC') = month.start AT TIME ZONE 'UTC' AND left(t.reference, 100) = left(?, 100)
		AND t.posted_at >= month.start AND t.posted_at < month.start + interval '1 month' AND t.reference = ?`, f.Reference, f.Reference)
	query.If(f.Parent != uuid.Nil, `AND t.parent_id = ?`, f.Parent)
	query.If(f.From != nil, `AND t.posted_at >= ?`, f.From)
	query.If(f.To != nil, `AND t.posted_at <= ?`, f.To)
	beyond, _ := f.direction()
	query.If(f.After != uuid.Nil, `AND (t.posted_at, t.id) `+beyond+` (?, ?)`, last.PostedAt, last.ID)
	f.page(query)
}

func (f Filter) page(query *database.Query) {
	_, order := f.direction()
	query.Add(order)
	query.If(f.Limit > 0, `LIMIT ?`, f.Limit)
}

// direction returns the comparison that passes the page before, and the order that goes with it.
func (f Filter) direction() (beyond, order string) {
	if f.NewestFirst {
		return "<", `ORDER BY t.posted_at DESC, t.id DESC`
	}
	return ">", `ORDER BY t.posted_at, t.id`
}
