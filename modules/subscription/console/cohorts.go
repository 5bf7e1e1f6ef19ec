package console

import (
	"strconv"

	"potluck/modules/subscription"
	"potluck/web/kit"
)

// The grid stays readable up to these sizes. The API has every cohort for every period.
const (
	mostCohorts = 60
	mostAges    = 24
)

func (h handler) cohorts(r *kit.Request) (kit.View, error) {
	view := kit.View{Title: "Cohorts", Summary: "What is left of each period's new customers, so many periods later."}
	measure := "customers"
	chosen, err := h.readChoice(r, kit.Choice("measure", "Retention of", &measure, kit.Option{Value: "customers", Label: "Customers"}, kit.Option{Value: "mrr", Label: "MRR"}))
	if err != nil {
		return view, err
	}
	report, err := h.service.Cohorts(r, r.Partner, chosen.Query)
	table := kit.Table{Columns: []string{"New in", "Customers"}, Empty: noRevenue}
	if len(report.Rows) > mostCohorts {
		report.Rows, table.Summary = report.Rows[len(report.Rows)-mostCohorts:], "These are the latest "+strconv.Itoa(mostCohorts)+" cohorts."
	}
	for _, cohort := range report.Rows {
		first := cohort.Periods[0]
		row := []kit.Cell{kit.Text(chosen.label(first.From)).To(chosen.behind(subscription.NewBusiness, first.Dates)), kit.Number(first.Initial.Customers)}
		for age, period := range cohort.Periods[1:min(len(cohort.Periods), 1+mostAges)] {
			if len(row) == len(table.Columns) {
				table.Columns = append(table.Columns, "+"+strconv.Itoa(1+age))
			}
			share := period.CustomerRetention()
			if measure == "mrr" {
				share = period.MRRRetention()
			}
			cell := percent(share).Shaded(min(basisPoints(share), 10_000), 10_000)
			if share != nil {
				// The export keeps the decimals.
				cell.Text = strconv.FormatInt((basisPoints(share)+50)/100, 10) + "%"
			}
			row = append(row, cell)
		}
		table.Rows = append(table.Rows, append(row, make([]kit.Cell, len(table.Columns)-len(row))...))
	}
	view.Blocks = []kit.Block{table}
	return view, err
}
