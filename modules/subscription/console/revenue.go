package console

import (
	"math/big"
	"slices"

	"potluck/modules/subscription"
	"potluck/web/kit"
)

var noRevenue = kit.Empty{
	Title: "No recurring revenue in this time", Text: "Report subscriptions through the API, or import them.", Button: kit.Link{Label: "Import", Path: importPath},
}

type figures = subscription.Figures

// movementSeries has what is lost below zero.
var movementSeries = []struct {
	kind  subscription.MovementKind
	tone  kit.Tone
	minor func(figures) int64
}{
	{subscription.NewBusiness, kit.Success, func(f figures) int64 { return f.New }},
	{subscription.Expansion, kit.Neutral, func(f figures) int64 { return f.Expansion }},
	{subscription.Reactivation, kit.Info, func(f figures) int64 { return f.Reactivation }},
	{subscription.Contraction, kit.Warning, func(f figures) int64 { return -f.Contraction }},
	{subscription.Churn, kit.Danger, func(f figures) int64 { return -f.Churn }},
}

// charts draws one report.
type charts struct {
	choice
	periods []figures
}

func (h handler) revenue(r *kit.Request) (kit.View, error) {
	view := kit.View{Title: "Recurring revenue", Summary: "Choose a bar of the movements to see the customers behind it."}
	chosen, err := h.readChoice(r)
	if err != nil {
		return view, err
	}
	report, err := h.service.Metrics(r, r.Partner, chosen.Query)
	if err != nil || !slices.ContainsFunc(report.Rows, func(f figures) bool { return f.Opening.MRR+f.Closing.MRR > 0 }) {
		view.Blocks = []kit.Block{noRevenue}
		return view, err
	}
	c := charts{chosen, report.Rows}
	view.Blocks = []kit.Block{c.headline(), c.mrr(), c.movements(), c.churn()}
	return view, nil
}

func (c charts) headline() kit.Stats {
	last := c.periods[len(c.periods)-1]
	amount := func(minor *big.Int) kit.Cell {
		if minor == nil || !minor.IsInt64() {
			return kit.Text("–")
		}
		return kit.Money(c.Currency.Minor(minor.Int64()))
	}
	return kit.Stats{
		kit.Is("MRR", kit.Money(c.Currency.Minor(last.Closing.MRR))), kit.Is("ARR", kit.Money(c.Currency.Minor(last.ARR()))),
		kit.Is("Customers", kit.Number(last.Closing.Customers)), kit.Is("For each customer", amount(last.ARPA())),
		kit.Is("Lifetime value", amount(last.LTV())),
	}
}

func (c charts) chart(title string, shape kit.Shape, series ...kit.Series) kit.Chart {
	chart := kit.Chart{Title: title, Shape: shape, Currency: c.Currency, Axis: kit.Words(c.Interval), Series: series, Empty: kit.Empty{Title: "None in this time"}}
	for _, period := range c.periods {
		chart.Labels = append(chart.Labels, c.label(period.From))
	}
	return chart
}

func (c charts) series(name string, tone kit.Tone, value func(figures) int64) kit.Series {
	series := kit.Series{Name: name, Tone: tone}
	for _, period := range c.periods {
		series.Values = append(series.Values, value(period))
	}
	return series
}

func (c charts) mrr() kit.Chart {
	return c.chart("Monthly recurring revenue", kit.Lines, c.series("MRR", kit.Neutral, func(f figures) int64 { return f.Closing.MRR }))
}

func (c charts) movements() kit.Chart {
	chart := c.chart("Movements", kit.StackedBars)
	for _, movement := range movementSeries {
		series := c.series(kit.Words(movement.kind), movement.tone, movement.minor)
		for _, period := range c.periods {
			series.Paths = append(series.Paths, c.behind(movement.kind, period.Dates))
		}
		chart.Series = append(chart.Series, series)
	}
	return chart
}

func (c charts) churn() kit.Chart {
	chart := c.chart("Churn", kit.Lines,
		c.series("Of customers", kit.Danger, func(f figures) int64 { return basisPoints(f.CustomerChurnRate()) }),
		c.series("Of MRR, with contraction", kit.Warning, func(f figures) int64 { return basisPoints(f.GrossMRRChurnRate()) }))
	chart.Currency, chart.Percent = "", true
	return chart
}
