package subscription

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// These bound a report, which is put together in memory.
const (
	mostPeriods = 4000
	mostFigures = 100_000
)

var errTooManyFigures = fault.New(fault.Invalid,
	"The report would have more than %d rows. Choose fewer dates, a longer interval, or a group_by with fewer values.", mostFigures)

// Query says which figures to report. Its zero fields mean the twelve months up to today, by month,
// in the partner's only currency.
type Query struct {
	Dates
	Interval Interval
	Currency money.Currency
	// Classifiers keeps the subscriptions that have, for each key, one of its values. The empty
	// value stands for lacking the key.
	Classifiers map[string][]string
	// PlanID keeps the time that subscriptions spent on one plan.
	PlanID  string
	GroupBy Grouping
}

// Grouping splits a report by plan or by the values of one classifier. The zero Grouping does neither.
type Grouping struct {
	Plan       bool
	Classifier string
}

func (q Query) isGrouped() bool { return q.GroupBy != Grouping{} }

func (q Query) usesClassifiers() bool { return len(q.Classifiers) > 0 || q.GroupBy.Classifier != "" }

// settle fills in a query's defaults and checks it.
func (s *Service) settle(ctx context.Context, p *partner.Partner, q Query) (_ Query, err error) {
	q.To = Day.start(cmp.Or(q.To, p.Now()))
	q.From = Day.start(cmp.Or(q.From, Month.start(q.To).AddDate(0, -11, 0)))
	q.Interval = cmp.Or(q.Interval, Month)
	switch {
	case q.From.After(q.To):
		return q, fault.Field("from", "%s is after to, which is %s", dateText(q.From), dateText(q.To))
	case len(q.periods()) > mostPeriods:
		return q, fault.Field("interval", "gives more than %d periods from %s to %s", mostPeriods, dateText(q.From), dateText(q.To))
	case q.Currency == "":
		q.Currency, err = s.onlyCurrency(ctx, p)
	}
	return q, err
}

func (s *Service) onlyCurrency(ctx context.Context, p *partner.Partner) (money.Currency, error) {
	currencies, err := s.Currencies(ctx, p)
	if len(currencies) > 1 {
		return "", fault.Field("currency", "is required, since there are plans in each of %v and currencies are never added together", currencies)
	}
	return append(currencies, money.USD)[0], err
}

// periods has room for the months that lifetime value looks back on.
func (q Query) periods() []Dates { return q.Interval.split(q.Dates, mostPeriods+churnMonths) }

// report runs read on one snapshot. Each query is planned for its own arguments, because a day of
// a small partner and a decade of a large one call for different plans.
func (s *Service) report(ctx context.Context, read func(*sqlx.Tx) error) error {
	return database.Snapshot(ctx, s.services.DB, func(tx *sqlx.Tx) error {
		if _, err := tx.ExecContext(ctx, `SET LOCAL plan_cache_mode = force_custom_plan`); err != nil {
			return err
		}
		return read(tx)
	})
}

// statement gathers the arguments of a report's SQL. The first four are always the partner, the
// currency, and the first and last day.
type statement struct {
	Query
	arguments []any
}

func (q Query) statement(p *partner.Partner) *statement {
	return &statement{q, []any{p.ID, q.Currency, dateText(q.From), dateText(q.To)}}
}

func (s *statement) bind(argument any) string {
	s.arguments = append(s.arguments, argument)
	return fmt.Sprintf("$%d", len(s.arguments))
}

// period puts a day in its period. All days before the report fall in one, dated the day before it.
func (s *statement) period() string {
	start := `$3::date`
	if s.Interval != "" {
		start = `greatest(date_trunc(` + s.bind(s.Interval) + `, day::timestamp)::date, $3::date)`
	}
	return `CASE WHEN day < $3::date THEN $3::date - 1 ELSE ` + start + ` END`
}

// chosen selects the rows of spans or refunds that the query asks for and that meet a condition,
// each with its segment. PostgreSQL drops the joins when no classifier is looked up.
func (s *statement) chosen(table, condition string) string {
	for _, key := range slices.Sorted(maps.Keys(s.Classifiers)) {
		condition += ` AND ` + s.classifier(key) + ` = ANY(` + s.bind(pq.StringArray(s.Classifiers[key])) + `)`
	}
	if s.PlanID != "" {
		condition += ` AND r.plan_id = ` + s.bind(s.PlanID)
	}
	return `(
		SELECT r.*, ` + s.segment() + ` COLLATE "C" AS segment
		FROM subscription.` + table + ` r
		LEFT JOIN subscription.subscriptions s ON s.partner_id = r.partner_id AND s.id = r.subscription_id
		LEFT JOIN subscription.clients c ON c.partner_id = r.partner_id AND c.id = r.client_id
		LEFT JOIN subscription.plans p ON p.partner_id = r.partner_id AND p.external_id = r.plan_id
		WHERE r.partner_id = $1 AND r.currency = $2 AND ` + condition + `) chosen`
}

// kept selects the totals that each write keeps, for a query that uses no classifier.
func (s *statement) kept(grain Interval) string {
	plans := `r.plan_id = ` + s.bind(s.PlanID) + `::text`
	if s.GroupBy.Plan && s.PlanID == "" {
		plans = `NOT ` + plans
	}
	return `(
		SELECT r.*, ` + s.segment() + ` COLLATE "C" AS segment FROM subscription.movements r
		WHERE r.partner_id = $1 AND r.currency = $2 AND r.grain = ` + s.bind(grain) + ` AND ` + plans + `) kept`
}

func (s *statement) segment() string {
	switch {
	case s.GroupBy.Plan:
		return `r.plan_id`
	case s.GroupBy.Classifier != "":
		return s.classifier(s.GroupBy.Classifier)
	}
	return `''::text`
}

func (s *statement) classifier(key string) string {
	return fmt.Sprintf(`coalesce(s.classifiers ->> %[1]s, c.classifiers ->> %[1]s, p.classifiers ->> %[1]s, '')`, s.bind(key)+"::text")
}

// Which customers' spans a statement reads.
const (
	allCustomers = `r.starts_on <= $4::date`
	// movedCustomers is enough for the movements within the dates, but not for the opening figures.
	movedCustomers = allCustomers + ` AND r.client_id IN (
		SELECT client_id FROM subscription.spans
		WHERE partner_id = $1 AND (starts_on BETWEEN $3::date AND $4::date OR ends_on BETWEEN $3::date AND $4::date))`
	// twiceMovedCustomers have a span start or end on more than one of the dates.
	twiceMovedCustomers = `r.client_id = ANY(ARRAY(
		SELECT client_id FROM (
			SELECT client_id, starts_on FROM subscription.spans WHERE partner_id = $1 AND starts_on BETWEEN $3::date AND $4::date
			UNION ALL
			SELECT client_id, ends_on FROM subscription.spans WHERE partner_id = $1 AND ends_on BETWEEN $3::date AND $4::date
		) edges (client_id, day)
		GROUP BY client_id HAVING min(day) < max(day)))`
)

func (s *statement) movements(customers string) string {
	return movementsSQL(s.chosen("spans", customers), "segment", s.period(), "$4::date")
}

// refunds selects each refund within the dates: its segment, client_id, period and amount.
func (s *statement) refunds() string {
	return `
		SELECT segment, client_id, ` + s.period() + ` AS period, amount
		FROM ` + s.chosen("refunds", `NOT r.dropped AND r.refunded_at >= $3::date AND r.refunded_at < $4::date + 1`) + `,
		LATERAL (SELECT refunded_at::date) AS dated (day)`
}
