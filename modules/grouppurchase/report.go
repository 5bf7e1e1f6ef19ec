package grouppurchase

import (
	"context"
	"time"

	"potluck/platform/money"
	"potluck/platform/partner"
)

// StatusTotal counts the purchases that have one status and currency.
type StatusTotal struct {
	Status    Status
	Expired   bool
	Purchases int
	Cost      money.Amount
}

// StatusTotals says where a partner's purchases stand, in the order of the life cycle.
func (s *Service) StatusTotals(ctx context.Context, p *partner.Partner) (totals []StatusTotal, err error) {
	err = s.platform.DB.SelectContext(ctx, &totals, `
		SELECT status, expired, count(*) AS purchases, sum(cost_minor) AS "cost.minor", currency AS "cost.currency"
		FROM grouppurchase.purchases WHERE partner_id = $1
		GROUP BY status, expired, currency ORDER BY array_position($2, status), expired, currency`, p.ID, statusArray(Statuses))
	return totals, err
}

// MonthTotal is what one sort of transaction came to in one month and currency.
type MonthTotal struct {
	// Month is the month's first day in the partner's time zone, as a date in UTC.
	Month  time.Time
	Action Movement
	Amount money.Amount
}

// MonthTotals sums a partner's transactions since an instant, oldest month first.
func (s *Service) MonthTotals(ctx context.Context, p *partner.Partner, since time.Time) (totals []MonthTotal, err error) {
	err = s.platform.DB.SelectContext(ctx, &totals, `
		SELECT date_trunc('month', t.created_at AT TIME ZONE $3) AS month, t.action,
		       sum(t.amount_minor) AS "amount.minor", p.currency AS "amount.currency"
		FROM grouppurchase.transactions t JOIN grouppurchase.purchases p ON (p.partner_id, p.id) = (t.partner_id, t.purchase_id)
		WHERE t.partner_id = $1 AND t.created_at >= $2
		GROUP BY 1, 2, 4 ORDER BY 1, 2, 4`, p.ID, since, partner.TimeZone.Of(p).String())
	return totals, err
}
