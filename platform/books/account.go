package books

import (
	"context"
	"slices"
	"strings"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/ledger"
	"potluck/platform/partner"
)

// AccountLines returns one account's statement for a period of whole days, with a line for each currency.
// An account that the totals name is read from them, since it may have any number of transfers.
func AccountLines(ctx context.Context, db *sqlx.DB, p *partner.Partner, name string, period Period) (lines []Line, err error) {
	var grouped bool
	err = db.GetContext(ctx, &grouped, `SELECT name <> `+group+` FROM ledger.accounts WHERE partner_id = $1 AND name = $2 LIMIT 1`, p.ID, name)
	if err != nil {
		return nil, database.OrMissing(err, ledger.ErrNoAccount)
	}
	if !grouped {
		totals, err := ReadTotals(ctx, db, p, period.From)
		return slices.DeleteFunc(totals.Lines(period, partner.TimeZone.Of(p)), func(line Line) bool { return line.Account != name }), err
	}
	err = db.SelectContext(ctx, &lines, `
		SELECT a.name AS account, a.currency,
		       coalesce(sum(change) FILTER (WHERE posted_at < $3), 0) AS opening_minor,
		       coalesce(sum(change) FILTER (WHERE posted_at >= $3 AND change > 0), 0) AS in_minor,
		       coalesce(-sum(change) FILTER (WHERE posted_at >= $3 AND change < 0), 0) AS out_minor
		FROM ledger.accounts a, LATERAL (
			SELECT amount AS change, posted_at FROM ledger.transfers WHERE partner_id = $1 AND credit_id = a.id AND posted_at <= $4 UNION ALL
			SELECT -amount, posted_at FROM ledger.transfers WHERE partner_id = $1 AND debit_id = a.id AND posted_at <= $4
		) sides
		WHERE a.partner_id = $1 AND a.name = $2
		GROUP BY 1, 2 ORDER BY 2`, p.ID, name, period.From, period.To)
	return lines, err
}

// AccountBalances returns what one account holds now in each currency, without reading its transfers.
func AccountBalances(ctx context.Context, q database.Querier, p *partner.Partner, name string) (balances []Balance, err error) {
	err = q.SelectContext(ctx, &balances, `
		SELECT name AS account, currency, balance AS minor FROM ledger.balances WHERE partner_id = $1 AND name = $2 ORDER BY currency`, p.ID, name)
	if err == nil && len(balances) == 0 {
		return nil, ledger.ErrNoAccount
	}
	return balances, err
}

// EachMember visits up to limit of a group's accounts as they stand, by name and currency, from after the given one.
func EachMember(ctx context.Context, q database.Querier, p *partner.Partner, groupName string, after Balance, limit int, visit func(Balance) error) error {
	prefix := strings.TrimSuffix(groupName, Many) + ":"
	if after.Account == "" {
		after.Account = prefix
	}
	return database.Each(ctx, q, visit, `
		SELECT name AS account, currency, balance AS minor FROM ledger.balances
		WHERE partner_id = $1 AND starts_with(name, $2) AND (name, currency) > ($3, $4)
		ORDER BY name, currency LIMIT $5`, p.ID, prefix, after.Account, after.Currency, limit)
}
