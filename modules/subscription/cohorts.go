package subscription

import (
	"context"
	"math/big"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/partner"
)

// Cohort is the customers who were new in one period, followed through that period and each later one.
type Cohort struct {
	Periods []Retention
}

// Retention is what is left of a cohort at the close of a period.
type Retention struct {
	Dates
	// Initial is the cohort at the close of its own period.
	Initial, Closing Level
}

// CustomerRetention is the share of the cohort's customers who have some MRR.
func (r Retention) CustomerRetention() *big.Rat {
	return ratio(r.Closing.Customers, r.Initial.Customers)
}

// MRRRetention is the cohort's MRR as a share of what it began with. Expansion can take it above 1.
func (r Retention) MRRRetention() *big.Rat { return ratio(r.Closing.MRR, r.Initial.MRR) }

// Cohorts returns a cohort for each period that had new customers.
func (s *Service) Cohorts(ctx context.Context, p *partner.Partner, q Query) (Report[Cohort], error) {
	return buildReport(ctx, s, p, q, readCohorts)
}

// cohortStep is how a cohort changed in one period.
type cohortStep struct {
	Segment        string
	Cohort, Period time.Time
	Level
}

func readCohorts(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, q Query) (map[string][]Cohort, error) {
	s := q.statement(p)
	query := `
		SELECT segment, cohort, period, sum(change)::bigint AS mrr,
		       sum(CASE WHEN closing = change THEN 1 WHEN closing = 0 THEN -1 ELSE 0 END) AS customers
		FROM (` + s.movements(allCustomers) + `) m
		WHERE cohort >= $3::date
		GROUP BY segment, cohort, period
		ORDER BY segment, cohort, period`
	segments, periods, rows := map[string][]Cohort{}, q.periods(), 0
	return segments, database.Each(ctx, tx, func(step cohortStep) error {
		if step.Period.Equal(step.Cohort) {
			cohort := newCohort(step, periods)
			if rows += len(cohort.Periods); rows > mostFigures {
				return errTooManyFigures
			}
			segments[step.Segment] = append(segments[step.Segment], cohort)
		}
		cohorts := segments[step.Segment]
		return cohorts[len(cohorts)-1].apply(step)
	}, query, s.arguments...)
}

func newCohort(first cohortStep, periods []Dates) (cohort Cohort) {
	for _, period := range periods {
		if !period.From.Before(first.Cohort) {
			cohort.Periods = append(cohort.Periods, Retention{Dates: period, Initial: first.Level})
		}
	}
	return cohort
}

func (c Cohort) apply(step cohortStep) error {
	at, _ := slices.BinarySearchFunc(c.Periods, step.Period, func(r Retention, from time.Time) int { return r.From.Compare(from) })
	for i := at; i < len(c.Periods); i++ {
		closing := &c.Periods[i].Closing
		if step.MRR > largestFigure-closing.MRR {
			return errFigureTooLarge
		}
		closing.MRR += step.MRR
		closing.Customers += step.Customers
	}
	return nil
}
