package render

import (
	"cmp"
	"slices"
	"strconv"

	"potluck/web/kit"
)

// PageRows is how many rows a page of a table has.
const PageRows = 50

type table struct {
	Title, Summary, Label string
	Columns               []column
	Rows, Totals          [][]kit.Cell
	Buttons               []button
	Empty                 *message
	Export, First, Next   string
}

type column struct {
	Title string
	Right bool
}

type row struct {
	key   string
	cells []kit.Cell
}

// readPage gathers a page before anything is done with it, so that no query waits on another.
func readPage(t kit.Table, paging kit.Paging) (rows []row, err error) {
	if t.Each == nil {
		for _, cells := range t.Rows {
			rows = append(rows, row{cells: cells})
		}
		return rows, nil
	}
	err = t.Each(paging, func(key string, cells ...kit.Cell) error {
		rows = append(rows, row{key, cells})
		return nil
	})
	return rows, err
}

func (p *Presenter) table(t kit.Table) *table {
	p.tables++
	number := strconv.Itoa(p.tables)
	cursor := "after" + number
	after := p.URL.Query().Get(cursor)
	rows, err := readPage(t, kit.Paging{After: after, Limit: PageRows + 1})
	p.err = cmp.Or(p.err, err)

	shown := &table{Title: t.Title, Summary: t.Summary, Label: cmp.Or(t.Title, "List"), Buttons: p.buttons(t.Buttons...), Empty: p.empty(t.Empty)}
	if t.Each != nil && len(rows) > PageRows {
		rows = rows[:PageRows]
		shown.Next = p.here(cursor, rows[PageRows-1].key)
	}
	if after != "" {
		shown.First = p.here(cursor, "")
	}
	if len(rows) > 0 {
		shown.Export = p.here(ExportParameter, number)
	} else if p.filtered() {
		shown.Empty = &message{Title: "Nothing matches", Text: "Try other filters.", Buttons: []button{{Label: "Clear the filters", URL: p.unfiltered()}}}
	}
	for _, r := range rows {
		shown.Rows = append(shown.Rows, p.cells(r.cells))
	}
	for _, cells := range t.Totals {
		shown.Totals = append(shown.Totals, p.cells(cells))
	}
	shown.Columns = columns(t.Columns, shown.Rows)
	return shown
}

func columns(titles []string, rows [][]kit.Cell) (columns []column) {
	for i, title := range titles {
		right := slices.ContainsFunc(rows, func(cells []kit.Cell) bool {
			return i < len(cells) && (cells[i].Style == kit.MoneyStyle || cells[i].Style == kit.NumberStyle)
		})
		columns = append(columns, column{title, right})
	}
	return columns
}

// here is the page's own address with one parameter changed.
func (p *Presenter) here(name, value string) string {
	query := p.URL.Query()
	query.Del(DoneParameter)
	query.Del(name)
	address := p.URL.EscapedPath()
	if len(query) > 0 {
		address += "?" + query.Encode()
	}
	return kit.With(address, name, value)
}
