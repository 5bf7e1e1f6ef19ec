package console

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"potluck/modules/donation"
	"potluck/platform/money"
	"potluck/web/kit"
)

// mostBars is how many groups a chart can still label.
const mostBars = 60

func (h handler) totals(r *kit.Request) (kit.View, error) {
	to := r.Now()
	from, report := time.Date(to.Year()-1, to.Month()+1, 1, 0, 0, 0, 0, to.Location()), donation.Report{By: "month"}
	r.Filter(kit.Choice("by", "By", &report.By, kit.Options(donation.Groupings...)...), kit.Day("from", "From", &from), kit.DayEnd("to", "To", &to))
	report.From, report.Until = &from, new(to.Add(time.Microsecond))

	table := kit.Table{
		Columns: []string{kit.Words(report.By), "Donations", "Unverified", "Total"},
		Empty:   kit.Empty{Title: "Nothing to report", Text: "No donation was given at that time."},
	}
	byCurrency := map[money.Currency][]donation.ReportRow{}
	err := h.donations.Totals(r, r.Partner, report, func(row donation.ReportRow) error {
		row.Name = cmp.Or(row.Name, row.Key, "None")
		if month, err := time.Parse("2006-01", row.Name); err == nil && report.By == "month" {
			row.Name = month.Format("Jan 2006")
		}
		byCurrency[row.Currency] = append(byCurrency[row.Currency], row)
		table.Rows = append(table.Rows, []kit.Cell{kit.Text(row.Name), kit.Number(row.Donations), kit.Money(row.Unverified()), kit.Money(row.Amount())})
		return nil
	})
	view := kit.View{Title: "Donation totals", Summary: "Voided donations are left out, and currencies are never added together."}
	for _, currency := range slices.Sorted(maps.Keys(byCurrency)) {
		if rows := byCurrency[currency]; len(rows) > 1 && len(rows) <= mostBars {
			view.Blocks = append(view.Blocks, chart(report.By, rows))
		}
	}
	view.Blocks = append(view.Blocks, table)
	return view, err
}

func chart(by donation.Grouping, rows []donation.ReportRow) kit.Chart {
	verified, unverified := kit.Series{Name: "Verified"}, kit.Series{Name: "Unverified", Tone: kit.Warning}
	var labels []string
	for _, row := range rows {
		labels = append(labels, row.Name)
		verified.Values, unverified.Values = append(verified.Values, row.Minor-row.UnverifiedMinor), append(unverified.Values, row.UnverifiedMinor)
	}
	return kit.Chart{
		Title: "Raised in " + string(rows[0].Currency), Shape: kit.StackedBars, Currency: rows[0].Currency,
		Axis: kit.Words(by), Labels: labels, Series: []kit.Series{verified, unverified},
	}
}
