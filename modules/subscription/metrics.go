package subscription

import (
	"context"
	"maps"
	"math/big"
	"slices"

	"github.com/jmoiron/sqlx"

	"potluck/platform/partner"
)

const churnMonths = 6

// Report is the answer to a query: its rows for all that the query chose and, if it asked, for each group.
type Report[Row any] struct {
	// Query has its defaults filled in.
	Query  Query
	Rows   []Row
	Groups []Group[Row]
}

// Group is the part of a report for one plan or one value of a classifier. Value is empty for the
// subscriptions that lack the classifier.
type Group[Row any] struct {
	Value string
	Rows  []Row
}

// buildReport reads the whole and its groups from one snapshot. Read returns rows by segment, and
// with no grouping it has just the empty segment.
func buildReport[Row any](
	ctx context.Context, s *Service, p *partner.Partner, q Query,
	read func(context.Context, *sqlx.Tx, *partner.Partner, Query) (map[string][]Row, error),
) (report Report[Row], err error) {
	if report.Query, err = s.settle(ctx, p, q); err != nil {
		return report, err
	}
	err = s.report(ctx, func(tx *sqlx.Tx) error {
		whole := report.Query
		whole.GroupBy = Grouping{}
		segments, err := read(ctx, tx, p, whole)
		report.Rows = segments[""]
		if err != nil || !q.isGrouped() {
			return err
		}
		segments, err = read(ctx, tx, p, report.Query)
		for _, value := range slices.Sorted(maps.Keys(segments)) {
			report.Groups = append(report.Groups, Group[Row]{value, segments[value]})
		}
		return err
	})
	return report, err
}

// Metrics returns the figures of each period.
func (s *Service) Metrics(ctx context.Context, p *partner.Partner, q Query) (Report[Figures], error) {
	return buildReport(ctx, s, p, q, readMetrics)
}

func readMetrics(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, q Query) (map[string][]Figures, error) {
	// Lifetime value looks back on whole months. A report by month that starts on a first is their continuation.
	monthly := q
	monthly.Interval, monthly.From = Month, Month.start(q.From).AddDate(0, -churnMonths, 0)
	continues := q.Interval == Month && q.From.Day() == 1
	if !continues {
		monthly.To = dayBefore(Month.start(q.To))
	}
	months, err := readFigures(ctx, tx, p, monthly)
	if err != nil {
		return nil, err
	}
	segments := map[string][]Figures{}
	if continues {
		for segment, figures := range months {
			segments[segment] = figures[churnMonths:]
		}
	} else if segments, err = readFigures(ctx, tx, p, q); err != nil {
		return nil, err
	}
	for segment, figures := range segments {
		addRecentChurn(figures, months[segment])
	}
	if q.isGrouped() {
		maps.DeleteFunc(segments, func(_ string, figures []Figures) bool { return !slices.ContainsFunc(figures, Figures.showsAnything) })
	}
	return segments, nil
}

func (f Figures) showsAnything() bool { return f.Opening.MRR > 0 || f.Closing.MRR > 0 || f.Refunds > 0 }

func readFigures(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, q Query) (map[string][]Figures, error) {
	t, err := readTotals(ctx, tx, p, q)
	if err != nil {
		return nil, err
	}
	if !q.isGrouped() && len(t.segments) == 0 {
		t.segments[""] = nil
	}
	periods, segments := q.periods(), map[string][]Figures{}
	for segment, movements := range t.segments {
		level := figuresOf(Dates{}, Level{}, movements[dayBefore(q.From).Unix()]).Closing
		for _, period := range periods {
			figures := figuresOf(period, level, movements[period.From.Unix()])
			if level = figures.Closing; level.MRR > largestFigure {
				return nil, errFigureTooLarge
			}
			segments[segment] = append(segments[segment], figures)
		}
	}
	return segments, nil
}

func addRecentChurn(periods, months []Figures) {
	if len(months) == 0 {
		return
	}
	first := months[0].From
	for i, period := range periods {
		own := 12*(period.From.Year()-first.Year()) + int(period.From.Month()-first.Month())
		periods[i].RecentChurn = meanChurn(months[own-churnMonths : own])
	}
}

// meanChurn leaves out the months that opened with no customer.
func meanChurn(months []Figures) *big.Rat {
	sum, count := new(big.Rat), int64(0)
	for _, month := range months {
		if rate := month.CustomerChurnRate(); rate != nil {
			sum.Add(sum, rate)
			count++
		}
	}
	if count == 0 {
		return nil
	}
	return sum.Quo(sum, big.NewRat(count, 1))
}
