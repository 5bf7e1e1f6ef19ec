package render

import (
	"bufio"
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"potluck/platform/money"
	"potluck/platform/sheet"
	"potluck/web/kit"
)

const exportRows = 2000

var notInFileNames = regexp.MustCompile(`[^a-z0-9]+`)

// tablesOf lists tables in the order in which Write numbers them.
func tablesOf(blocks []kit.Block) (tables []kit.Table) {
	for _, block := range blocks {
		switch b := block.(type) {
		case kit.Split:
			tables = slices.Concat(tables, tablesOf(b.Main), tablesOf(b.Side))
		case kit.Pair:
			tables = append(tables, tablesOf(b)...)
		case kit.Table:
			tables = append(tables, b)
		case kit.Chart:
			tables = append(tables, b.Table())
		}
	}
	return tables
}

// Exported returns the table that the address asks for, and a name for its file.
func (p *Presenter) Exported(view kit.View) (t kit.Table, fileName string, found bool) {
	tables := tablesOf(view.Blocks)
	number, err := strconv.Atoi(p.URL.Query().Get(ExportParameter))
	if err != nil || number < 1 || number > len(tables) {
		return kit.Table{}, "", false
	}
	t = tables[number-1]
	name := strings.Trim(notInFileNames.ReplaceAllString(strings.ToLower(view.Title+" "+t.Title), "-"), "-")
	return t, cmp.Or(name, "table") + ".csv", true
}

// CSV writes all of a table's rows, but not its totals. Amounts are plain numbers, and a last column
// has the row's currency.
func (p *Presenter) CSV(t kit.Table) func(*bufio.Writer) error {
	return func(out *bufio.Writer) error {
		paging := kit.Paging{Limit: exportRows}
		rows, err := readPage(t, paging)
		if err != nil {
			return err
		}
		headings, hasMoney := t.Columns, slices.ContainsFunc(rows, func(r row) bool { return currencyOf(r.cells) != "" })
		if hasMoney = hasMoney && !slices.Contains(headings, "Currency"); hasMoney {
			headings = append(slices.Clone(headings), "Currency")
		}
		writer := sheet.NewWriter(out, sheet.ForSpreadsheets, headings...)
		for {
			for _, r := range rows {
				if err := writer.Write(p.record(r.cells, len(headings), hasMoney)...); err != nil {
					return err
				}
			}
			if t.Each == nil || len(rows) < exportRows {
				return cmp.Or(p.err, writer.Flush())
			}
			paging.After = rows[len(rows)-1].key
			if rows, err = readPage(t, paging); err != nil {
				return err
			}
		}
	}
}

func currencyOf(cells []kit.Cell) (currency money.Currency) {
	for _, cell := range cells {
		currency = cmp.Or(currency, cell.Currency)
	}
	return currency
}

func (p *Presenter) record(cells []kit.Cell, width int, withCurrency bool) []sheet.Cell {
	record, currency := make([]sheet.Cell, width), currencyOf(cells)
	for i, cell := range cells {
		cell.Path = ""
		switch cell = p.cell(cell); {
		case cell.Style == kit.MoneyStyle && cell.Currency != currency:
			record[i] = sheet.Text(cell.Decimal + " " + string(cell.Currency))
		case cell.Decimal != "":
			record[i] = sheet.Number(cell.Decimal)
		case cell.Style == kit.TimeStyle:
			record[i] = sheet.Text(cell.Instant.Format(time.RFC3339))
		case cell.Style == kit.DateStyle:
			record[i] = sheet.Text(cell.Instant.Format(time.DateOnly))
		default:
			record[i] = sheet.Text(cell.Text)
		}
	}
	if withCurrency {
		record[width-1] = sheet.Text(string(currency))
	}
	return record
}
