// Package books reads a partner's ledger as an accountant would, across all modules.
package books

import (
	"context"
	"math"
	"time"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Accounts chooses accounts, and how far to tell them apart. Its zero value is each account by itself.
type Accounts struct {
	// Under keeps the account with this name and those below it: "giftcard" or "giftcard:card".
	Under string
	// Depth adds together the accounts whose names agree in this many parts.
	Depth int
}

// shown is an account's name, cut to the depth in $2.
const shown = `array_to_string((string_to_array(a.name, ':'))[:$2], ':')`

// query starts a statement on ledger.accounts a that ends in its WHERE clause. The partner is $1.
func (a Accounts) query(p *partner.Partner, text string, arguments ...any) *database.Query {
	depth := a.Depth
	if depth == 0 {
		depth = math.MaxInt16
	}
	query := database.NewQuery(text, append([]any{p.ID, depth}, arguments...)...)
	query.If(a.Under != "", `AND starts_with(a.name || ':', ?)`, a.Under+":")
	return query
}

// sides gives each of the partner's transfers twice, as each of its accounts saw it.
const sides = `
	ledger.transfers t
	CROSS JOIN LATERAL (VALUES (t.credit_id, t.amount), (t.debit_id, -t.amount)) AS side (account_id, change)
	JOIN ledger.accounts a ON a.partner_id = $1 AND a.id = side.account_id`

// Balance is what came into an account less what went out.
type Balance struct {
	Account string
	money.Amount
}

// EachBalance visits the balances that are not zero, by currency and name: as they stood at an
// instant or, if that is nil, as they stand.
func EachBalance(ctx context.Context, q database.Querier, p *partner.Partner, accounts Accounts, at *time.Time, visit func(Balance) error) error {
	query := accounts.query(p, `
		SELECT `+shown+` AS account, a.currency, sum(a.balance) AS minor FROM ledger.balances a WHERE a.partner_id = $1`)
	if at != nil {
		query = accounts.query(p, `
			SELECT `+shown+` AS account, a.currency, sum(change) AS minor FROM `+sides+` WHERE t.partner_id = $1 AND t.posted_at <= $3`, at)
	}
	return database.Each(ctx, q, visit,
		`SELECT * FROM (`+query.Text+` GROUP BY 1, 2) totals WHERE minor <> 0 ORDER BY currency, account`, query.Arguments...)
}

// Period runs from one instant to another, both included.
type Period struct{ From, To time.Time }

// Check refuses a period that runs backwards.
func (p Period) Check() error {
	if p.From.After(p.To) {
		return fault.Field("from", "is after to")
	}
	return nil
}

// Line is an account's part of a statement.
type Line struct {
	Account                         string
	Currency                        money.Currency
	OpeningMinor, InMinor, OutMinor int64
}

// ClosingMinor is the balance at the period's end.
func (l Line) ClosingMinor() int64 { return l.OpeningMinor + l.InMinor - l.OutMinor }

// EachLine visits the accounts that held or moved anything in a period, by currency and name.
func EachLine(ctx context.Context, q database.Querier, p *partner.Partner, accounts Accounts, period Period, visit func(Line) error) error {
	query := accounts.query(p, `
		SELECT `+shown+` AS account, a.currency,
		       coalesce(sum(change) FILTER (WHERE t.posted_at < $3), 0) AS opening_minor,
		       coalesce(sum(change) FILTER (WHERE t.posted_at >= $3 AND change > 0), 0) AS in_minor,
		       coalesce(-sum(change) FILTER (WHERE t.posted_at >= $3 AND change < 0), 0) AS out_minor
		FROM `+sides+`
		WHERE t.partner_id = $1 AND t.posted_at <= $4`, period.From, period.To)
	return database.Each(ctx, q, visit, `
		SELECT * FROM (`+query.Text+` GROUP BY 1, 2) lines
		WHERE (opening_minor, in_minor, out_minor) <> (0, 0, 0) ORDER BY currency, account`, query.Arguments...)
}
