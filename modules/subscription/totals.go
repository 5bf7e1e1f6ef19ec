package subscription

import (
	"context"
	"math"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

// largestFigure leaves room for a year's worth of it in an int64.
const largestFigure = math.MaxInt64 / 12

var errFigureTooLarge = fault.New(fault.Refused, "A figure is too large to report. Delete the subscriptions whose amounts are mistaken.")

// total is one kind of movement, summed over a segment's customers in a period.
type total struct {
	Segment   string
	Period    time.Time
	Kind      MovementKind
	Amount    int64
	Customers int64
}

// totals holds a report's totals by segment, and by the Unix time of their period's first day.
// What happened before the report is dated the day before it.
type totals struct {
	segments map[string]map[int64][]total
	periods  int
}

func (t *totals) add(row total) error {
	if t.segments[row.Segment] == nil {
		t.segments[row.Segment] = map[int64][]total{}
	}
	switch {
	case len(t.segments)*t.periods > mostFigures:
		return errTooManyFigures
	case row.Amount > largestFigure:
		return errFigureTooLarge
	}
	periods := t.segments[row.Segment]
	periods[row.Period.Unix()] = append(periods[row.Period.Unix()], row)
	return nil
}

func readTotals(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, q Query) (*totals, error) {
	t := &totals{segments: map[string]map[int64][]total{}, periods: len(q.periods())}
	read := func(q Query, write func(*statement) string) error {
		s := q.statement(p)
		query := write(s)
		return database.Each(ctx, tx, t.add, query, s.arguments...)
	}
	if err := read(q, refundTotals); err != nil {
		return nil, err
	}
	if q.usesClassifiers() {
		return t, read(q, totalsFromSpans)
	}
	for _, period := range q.periods() {
		if cut := q; !q.Interval.isWhole(period) {
			cut.Dates = period
			if err := read(cut, cutPeriodTotals); err != nil {
				return nil, err
			}
		}
	}
	return t, read(q, wholePeriodTotals)
}

func refundTotals(s *statement) string {
	return `
		SELECT segment, period, 'refunds' AS kind, sum(amount)::bigint AS amount
		FROM (` + s.refunds() + `) r GROUP BY segment, period`
}

func totalsFromSpans(s *statement) string {
	return `
		SELECT segment, period, kind, sum(abs(change))::bigint AS amount, count(*) AS customers
		FROM (` + s.movements(allCustomers) + `) m GROUP BY segment, period, kind`
}

// wholePeriodTotals reads the opening figures, and the periods that the dates do not cut short.
func wholePeriodTotals(s *statement) string {
	return `
		SELECT segment, $3::date - 1 AS period, kind, sum(amount)::bigint AS amount, sum(customers)::bigint AS customers
		FROM ` + s.kept(Day) + ` WHERE period < $3::date GROUP BY segment, kind
		UNION ALL
		SELECT segment, period, kind, amount::bigint, customers
		FROM ` + s.kept(s.Interval) + `
		WHERE period >= $3::date AND period < date_trunc(` + s.bind(s.Interval) + `, ($4::date + 1)::timestamp)::date`
}

// cutPeriodTotals takes the dates as one period. Adding up its days is right for every customer
// who moved on only one of them. For the few others, it takes their daily movements out again
// (sign -1) and puts in their movement over the whole period (sign 1).
func cutPeriodTotals(s *statement) string {
	corrections := movementsSQL(
		s.chosen("spans", twiceMovedCustomers)+`, (VALUES (-1), (1)) AS version (sign)`, "segment, sign",
		`CASE WHEN day < $3::date THEN $3::date - 1 WHEN sign = 1 THEN $3::date ELSE day END`, "$4::date")
	return `
		SELECT segment, $3::date AS period, kind, sum(amount)::bigint AS amount, sum(customers)::bigint AS customers
		FROM (
			SELECT segment, period, kind, amount, customers FROM ` + s.kept(Day) + `
			UNION ALL
			SELECT segment, period, kind, sign * abs(change), sign FROM (` + corrections + `) m
		) parts
		WHERE period BETWEEN $3::date AND $4::date GROUP BY segment, kind`
}
