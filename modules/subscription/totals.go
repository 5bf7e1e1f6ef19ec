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
	var err error
	if q.coversAll() {
		err = t.readKept(ctx, tx, p, q)
	} else {
		err = t.workOut(ctx, tx, q.statement(p), allCustomers, `true`)
	}
	if err != nil {
		return nil, err
	}
	s := q.statement(p)
	query := `
		SELECT segment, period, 'refunds' AS kind, sum(amount)::bigint AS amount
		FROM (` + s.refunds() + `) r GROUP BY segment, period`
	return t, database.Each(ctx, tx, t.add, query, s.arguments...)
}

// workOut sums the movements that meet a condition, from the spans.
func (t *totals) workOut(ctx context.Context, tx *sqlx.Tx, s *statement, customers, condition string) error {
	query := `
		SELECT segment, period, kind, sum(abs(change))::bigint AS amount, count(*) AS customers
		FROM (` + s.movements(customers) + `) m
		WHERE ` + condition + ` GROUP BY segment, period, kind`
	return database.Each(ctx, tx, t.add, query, s.arguments...)
}

// readKept takes the opening figures and the whole periods from the totals that each write keeps.
// A first or last period that the dates cut short is worked out from the customers who moved in it.
func (t *totals) readKept(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, q Query) error {
	var whole []Dates
	for _, period := range q.periods() {
		if q.Interval.isWhole(period) {
			whole = append(whole, period)
			continue
		}
		cut := Query{Dates: period, Currency: q.Currency}
		if err := t.workOut(ctx, tx, cut.statement(p), movedCustomers, `period = $3::date`); err != nil {
			return err
		}
	}
	return database.Each(ctx, tx, t.add, `
		SELECT $3::date - 1 AS period, kind, sum(amount)::bigint AS amount, sum(customers)::bigint AS customers
		FROM subscription.movements
		WHERE partner_id = $1 AND currency = $2 AND grain = 'day' AND period < $3::date
		GROUP BY kind
		UNION ALL
		SELECT period, kind, amount::bigint, customers
		FROM subscription.movements
		WHERE partner_id = $1 AND currency = $2 AND grain = $4 AND period = ANY($5::date[])`,
		p.ID, q.Currency, dateText(q.From), q.Interval, database.Texts(whole, func(d Dates) string { return dateText(d.From) }))
}
