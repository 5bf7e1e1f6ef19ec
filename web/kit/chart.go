package kit

import "potluck/platform/money"

// Shape is how a chart draws its series.
type Shape int

const (
	// Bars stand side by side.
	Bars Shape = iota
	// StackedBars pile values up from zero, and negative ones down.
	StackedBars
	Lines
)

// Chart draws series over a row of labels, with its figures in a table that folds out.
type Chart struct {
	Title, Summary string
	Shape          Shape
	// Currency makes the values minor units, and Percent hundredths of a percent. Otherwise they are counts.
	Currency money.Currency
	Percent  bool
	// Axis says what the labels are: "Month".
	Axis   string
	Labels []string
	Series []Series
	// Empty shows when every value is zero.
	Empty Empty
}

// Series has a value for each of its chart's labels.
type Series struct {
	Name   string
	Values []int64
	// Paths, if set, has the page that each value leads to.
	Paths []string
	// Tone, if set, replaces the colour that the series would get from its place.
	Tone Tone
}

// Cell returns a value in the chart's unit.
func (c Chart) Cell(value int64) Cell {
	switch {
	case c.Currency != "":
		return Money(c.Currency.Minor(value))
	case c.Percent:
		return Percent(value)
	}
	return Number(value)
}

// Table returns the chart's figures.
func (c Chart) Table() Table {
	table := Table{Title: c.Title, Columns: []string{c.Axis}}
	for _, label := range c.Labels {
		table.Rows = append(table.Rows, []Cell{Text(label)})
	}
	for _, series := range c.Series {
		table.Columns = append(table.Columns, series.Name)
		for i, value := range series.Values {
			cell := c.Cell(value)
			if series.Paths != nil && value != 0 {
				cell = cell.To(series.Paths[i])
			}
			table.Rows[i] = append(table.Rows[i], cell)
		}
	}
	return table
}
