package subscription

// MovementKind is a way in which a customer's MRR differs between a period's opening and its close.
type MovementKind string

// The kinds of movement. Refunded moves no MRR, but its customers are looked up in the same way.
const (
	NewBusiness  MovementKind = "new"
	Expansion    MovementKind = "expansion"
	Contraction  MovementKind = "contraction"
	Churn        MovementKind = "churn"
	Reactivation MovementKind = "reactivation"
	Refunded     MovementKind = "refunds"
)

// MovementKinds lists every kind of movement.
var MovementKinds = []MovementKind{NewBusiness, Expansion, Contraction, Churn, Reactivation, Refunded}

// movementsSQL is the one definition of a movement. It reads spans from source, keeps apart those
// that differ in the columns named by apart, and puts each day in the period that the expression
// period makes of it. Days after lastDay are left out.
//
// It gives a row for each customer and period whose MRR moved: the columns of apart, client_id,
// period, kind, change, closing, and cohort, which is the period in which the customer was new.
func movementsSQL(source, apart, period, lastDay string) string {
	return `
		SELECT *, CASE
			WHEN period = cohort THEN 'new'
			WHEN closing = change THEN 'reactivation'
			WHEN closing = 0 THEN 'churn'
			WHEN change > 0 THEN 'expansion'
			ELSE 'contraction' END AS kind
		FROM (
			SELECT *, sum(change) OVER customer AS closing,
			       first_value(CASE WHEN change > 0 THEN period END) OVER customer AS cohort
			FROM (
				SELECT client_id, ` + apart + `, ` + period + ` AS period, sum(step) AS change
				FROM ` + source + `, LATERAL (VALUES (starts_on, mrr), (ends_on, -mrr)) AS edge (day, step)
				WHERE day <= ` + lastDay + `
				GROUP BY client_id, ` + apart + `, period
			) changes
			WINDOW customer AS (PARTITION BY client_id, ` + apart + ` ORDER BY period ROWS UNBOUNDED PRECEDING)
		) levels
		WHERE change <> 0`
}

// wholeMovementsSQL is movementsSQL for every whole day, week and month, by currency, grain and
// segment. A segment is a plan, or empty for all plans together.
func wholeMovementsSQL(source, apart string) string {
	return movementsSQL(source+`, (VALUES ('day'), ('week'), ('month')) AS grains (grain),
		LATERAL (VALUES (''), (plan_id)) AS segments (segment)`,
		apart+", currency, grain, segment", "date_trunc(grain, day::timestamp)::date", "'infinity'")
}
