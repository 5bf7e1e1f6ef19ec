package sections

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"potluck/platform/books"
	"potluck/platform/money"
	"potluck/web/kit"
)

func (h handler) homeSection() kit.Module {
	return kit.Module{Pages: []kit.Page{{Path: ".", Menu: "Home", Show: h.home}, {Path: "search", Show: h.search}}}
}

// span is a row of equal steps of the calendar that ends with the present one.
type span struct {
	axis, layout string
	// starts has one more than there are steps, which ends the last.
	starts []time.Time
}

func lastMonths(now time.Time) span {
	s := span{axis: "Month", layout: "Jan 2006"}
	for back := 11; back >= -1; back-- {
		s.starts = append(s.starts, time.Date(now.Year(), now.Month()-time.Month(back), 1, 0, 0, 0, 0, now.Location()))
	}
	return s
}

func lastDays(now time.Time) span {
	s := span{axis: "Day", layout: "2 Jan"}
	for back := 29; back >= -1; back-- {
		s.starts = append(s.starts, time.Date(now.Year(), now.Month(), now.Day()-back, 0, 0, 0, 0, now.Location()))
	}
	return s
}

func (h handler) home(r *kit.Request) (kit.View, error) {
	totals, err := books.ReadTotals(r, h.DB, r.Partner, lastMonths(r.Now()).starts[0])
	if err != nil {
		return kit.View{}, err
	}
	concerns, err := h.concerns(r)
	if len(totals) == 0 {
		return kit.View{Title: "Home", Blocks: []kit.Block{kit.Empty{
			Title: "No money has moved yet", Text: "Volume and balances will show here after the first call of an API.",
			Button: kit.Link{Label: "Try the APIs", Path: docsPath},
		}, concerns}}, err
	}
	currencies := currenciesOf(totals)
	currency, period, steps := currencies[0], "months", lastMonths(r.Now())
	r.Filter(kit.Choice("period", "The last", &period, kit.Option{Value: "months", Label: "12 months"}, kit.Option{Value: "days", Label: "30 days"}))
	if len(currencies) > 1 {
		r.Filter(kit.Choice("currency", "Currency", &currency, kit.Options(currencies...)...))
	}
	if period == "days" {
		steps = lastDays(r.Now())
	}
	volume := h.volume(r, totals, currency, steps)
	return kit.View{Title: "Home", Blocks: []kit.Block{headlines(volume), volume, kit.Pair{concerns, h.balances(r, totals, currency)}}}, err
}

// currenciesOf puts first the one that was used on the most days and in the most ways.
func currenciesOf(totals books.Totals) []money.Currency {
	uses := map[money.Currency]int{}
	for flow := range totals {
		uses[flow.Currency]++
	}
	return slices.SortedFunc(maps.Keys(uses), func(a, b money.Currency) int { return cmp.Or(uses[b]-uses[a], cmp.Compare(a, b)) })
}

func (h handler) volume(r *kit.Request, totals books.Totals, currency money.Currency, steps span) kit.Chart {
	chart := kit.Chart{
		Title: "Volume", Summary: "Money taken in, before refunds.", Shape: kit.StackedBars, Currency: currency, Axis: steps.axis,
		Empty: kit.Empty{Title: "No volume in this period"},
	}
	count := len(steps.starts) - 1
	for _, start := range steps.starts[:count] {
		chart.Labels = append(chart.Labels, start.Add(12*time.Hour).Format(steps.layout))
	}
	for _, module := range h.modules(r) {
		if len(module.Console.Volume) == 0 {
			continue
		}
		series := kit.Series{Name: module.Title(), Values: make([]int64, count)}
		for flow, minor := range totals {
			next, _ := slices.BinarySearchFunc(steps.starts, flow.Day, time.Time.Compare)
			if next > 0 && next <= count && flow.Currency == currency && slices.Contains(module.Console.Volume, flow.Kind) {
				series.Values[next-1] += minor
			}
		}
		for i := range count {
			series.Paths = append(series.Paths, kit.With(journalPath, "module", module.Name,
				"from", steps.starts[i].Add(12*time.Hour).Format(time.DateOnly), "to", steps.starts[i+1].Add(-12*time.Hour).Format(time.DateOnly)))
		}
		chart.Series = append(chart.Series, series)
	}
	return chart
}

func headlines(volume kit.Chart) kit.Stats {
	var whole int64
	var stats kit.Stats
	for _, series := range volume.Series {
		var sum int64
		for _, value := range series.Values {
			sum += value
		}
		whole += sum
		stats = append(stats, kit.Is(series.Name, volume.Cell(sum)))
	}
	return append(kit.Stats{kit.Is("Total volume", volume.Cell(whole))}, stats...)
}

func (h handler) balances(r *kit.Request, totals books.Totals, currency money.Currency) kit.Table {
	table := kit.Table{
		Title: "Balances", Summary: "What came in, less what went out.", Columns: []string{"Account", "Balance"},
		Buttons: []kit.Link{{Label: "Trial balance", Path: trialBalancePath}}, Empty: kit.Empty{Title: "Every account stands at zero"},
	}
	for _, line := range totals.Lines(books.Period{To: r.Now()}, r.Location()) {
		if line.Currency == currency && line.ClosingMinor() != 0 {
			table.Rows = append(table.Rows, []kit.Cell{
				kit.Text(h.accountName(line.Account)).To(accountPath(line.Account)), kit.Money(currency.Minor(line.ClosingMinor())),
			})
		}
	}
	return table
}

// accountName writes "giftcard:card:*" as "Gift cards · Card accounts".
func (h handler) accountName(account string) string {
	module, rest, _ := strings.Cut(account, ":")
	if one, many := strings.CutSuffix(rest, books.Many); many {
		rest = one + " accounts"
	}
	return h.title(module) + " · " + kit.Words(strings.ReplaceAll(rest, ":", ", "))
}
