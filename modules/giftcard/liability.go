package giftcard

import (
	"context"
	"time"

	"potluck/platform/money"
	"potluck/platform/partner"
)

// Liability is what was owed on the cards of one type and currency, by the days they had left.
type Liability struct {
	AccountType string
	Currency    money.Currency
	// Cards counts those that held anything.
	Cards      int
	TotalMinor int64
	// EndedMinor is on cards that had ended but not yet lapsed.
	EndedMinor    int64
	Within30Minor int64 `db:"within_30"`
	Within60Minor int64 `db:"within_60"`
	Within90Minor int64 `db:"within_90"`
	// LaterMinor includes cards with no end.
	LaterMinor int64
}

// cardMovements gives each transfer of the partner's cards, signed as the card saw it.
const cardMovements = `
	SELECT c.id AS card_id, c.account_id, c.account_type, t.currency, t.kind, t.posted_at, side.change, side.other_id
	FROM ledger.transfers t
	CROSS JOIN LATERAL (
		VALUES (t.credit_id, t.amount, t.debit_id), (t.debit_id, -t.amount, t.credit_id)
	) AS side (account_id, change, other_id)
	JOIN giftcard.cards c ON c.partner_id = $1 AND c.account_id = side.account_id
	WHERE t.partner_id = $1`

// DeferredIncome adds up, from the ledger's transfers, what was on the partner's cards at an
// instant. Each card counts with the end that it had then.
func (s *Service) DeferredIncome(ctx context.Context, p *partner.Partner, at time.Time) (rows []Liability, err error) {
	err = s.DB.SelectContext(ctx, &rows, `
		WITH balances AS (
			SELECT card_id, account_id, account_type, currency, sum(change) AS balance
			FROM (`+cardMovements+` AND t.posted_at <= $2) movements
			GROUP BY card_id, account_id, account_type, currency
			HAVING sum(change) <> 0
		), redated AS (
			SELECT DISTINCT ON (card_id) card_id, previous_end FROM giftcard.changes
			WHERE partner_id = $1 AND kind = 'redated' AND made_at > $2
			ORDER BY card_id, id
		), dated AS (
			SELECT b.*, CASE WHEN r.card_id IS NULL THEN a.valid_until ELSE r.previous_end END - $2 AS time_left
			FROM balances b
			JOIN ledger.accounts a ON a.partner_id = $1 AND a.id = b.account_id
			LEFT JOIN redated r USING (card_id)
		)
		SELECT account_type, currency, count(*) AS cards, sum(balance) AS total_minor,
		       coalesce(sum(balance) FILTER (WHERE time_left <= '0 days'), 0) AS ended_minor,
		       coalesce(sum(balance) FILTER (WHERE time_left > '0 days' AND time_left <= '30 days'), 0) AS within_30,
		       coalesce(sum(balance) FILTER (WHERE time_left > '30 days' AND time_left <= '60 days'), 0) AS within_60,
		       coalesce(sum(balance) FILTER (WHERE time_left > '60 days' AND time_left <= '90 days'), 0) AS within_90,
		       coalesce(sum(balance) FILTER (WHERE time_left > '90 days' OR time_left IS NULL), 0) AS later_minor
		FROM dated
		GROUP BY currency, account_type
		ORDER BY currency, account_type`, p.ID, at)
	return rows, err
}
