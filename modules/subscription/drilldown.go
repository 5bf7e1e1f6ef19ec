package subscription

import (
	"context"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Movement is one customer's part in one figure of one period.
type Movement struct {
	// Start is the period's first day.
	Start time.Time `db:"period"`
	// Group is the plan or the classifier's value, in a query that has a grouping.
	Group      string `db:"segment"`
	Kind       MovementKind
	ClientID   string
	ClientName string
	Currency   money.Currency
	// Amount is a magnitude in minor units.
	Amount int64
	// OpeningMRR and ClosingMRR are nil for refunds.
	OpeningMRR, ClosingMRR *int64
}

// EachMovement visits the customers behind the figures that Metrics gives for the same query: by
// period, and the largest amount first. With no interval, all of the dates are one period. With no
// kind, it visits every kind.
func (s *Service) EachMovement(ctx context.Context, p *partner.Partner, q Query, kind MovementKind, visit func(Movement) error) error {
	settled, err := s.settle(ctx, p, q)
	if err != nil {
		return err
	}
	settled.Interval = q.Interval
	st := settled.statement(p)
	wanted := st.bind(kind) + "::text"
	query := `
		SELECT period, segment, kind, c.external_id AS client_id, c.name AS client_name, $2::text AS currency,
		       amount::bigint, opening::bigint AS opening_mrr, closing::bigint AS closing_mrr
		FROM (
			SELECT period, segment, kind, client_id, abs(change) AS amount, closing - change AS opening, closing
			FROM (` + st.movements(movedCustomers) + `) m
			WHERE period >= $3::date AND ` + wanted + ` <> 'refunds' AND ` + wanted + ` IN ('', kind)
			UNION ALL
			SELECT period, segment, 'refunds', client_id, sum(amount), NULL, NULL
			FROM (` + st.refunds() + `) r
			WHERE ` + wanted + ` IN ('', 'refunds')
			GROUP BY period, segment, client_id
		) moved
		JOIN subscription.clients c ON c.partner_id = $1 AND c.id = moved.client_id
		ORDER BY period, segment, amount DESC, c.external_id, kind`
	return s.report(ctx, func(tx *sqlx.Tx) error { return database.Each(ctx, tx, visit, query, st.arguments...) })
}
