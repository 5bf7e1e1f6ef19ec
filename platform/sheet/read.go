package sheet

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"

	"potluck/platform/charset"
	"potluck/platform/fault"
)

// mostCells bounds the memory that a file of little but separators can take.
const mostCells = 5_000_000

var totalsLabel = regexp.MustCompile(`^(?i)((grand |sub-?)?totals?|sum|summe|gesamt):?$`)

// Table is a file that has been read.
type Table struct {
	// Rows are the rows below the header that hold something, in the file's order. There may be none.
	Rows []Row

	options   Options
	header    record
	separator byte
	columns   map[string]column
	unknown   []int
}

// Read reads a whole file. Going over a limit is a fault.TooLarge; every other error is a fault.Invalid.
func Read(data []byte, options Options) (*Table, error) {
	text, err := decode(data, options.Charset)
	if err != nil {
		return nil, err
	}
	header, err := findHeader(text, options.Columns)
	if err != nil {
		return nil, err
	}
	table := &Table{options: options, header: header.record, separator: header.body.separator, columns: map[string]column{}}
	if err := table.placeColumns(); err != nil {
		return nil, err
	}
	if err := table.readRows(header.body); err != nil {
		return nil, err
	}
	return table, nil
}

// Has reports whether the file has the wanted column.
func (t *Table) Has(name string) bool { return t.column(name).position != absent }

// Unknown returns the headings that match no wanted column, as the file spells them.
func (t *Table) Unknown() []string {
	var headings []string
	for _, position := range t.unknown {
		headings = append(headings, t.header.cells[position])
	}
	return headings
}

// column panics on a name that was not asked for, which would otherwise read as a column of empty cells.
func (t *Table) column(name string) column {
	found, ok := t.columns[name]
	if !ok {
		panic("sheet: the options have no column named " + name)
	}
	return found
}

func decode(data []byte, declared string) (string, error) {
	const zipSignature, oldExcelSignature, endOfFileMark = "PK\x03\x04", "\xD0\xCF\x11\xE0", "\x1A"
	if bytes.HasPrefix(data, []byte(zipSignature)) || bytes.HasPrefix(data, []byte(oldExcelSignature)) {
		return "", fault.New(fault.Invalid, "The file is a workbook or an archive. Save the sheet as CSV and send that.")
	}
	text, err := charset.Decode(data, declared)
	return lineEnds.Replace(strings.TrimSuffix(text, endOfFileMark)), err
}

func (t *Table) readRows(body scanner) error {
	cells := 0
	for {
		next, err := body.next()
		if err != nil {
			return err
		}
		if next.cells == nil {
			return t.checkForTotals()
		}
		if cells += len(next.cells); cells > mostCells {
			return fault.New(fault.TooLarge, "Row %d: the file has more than %d cells. Split it.", next.line, mostCells)
		}
		if err := t.add(next); err != nil {
			return err
		}
	}
}

func (t *Table) add(next record) error {
	if len(next.cells) > 1 && slices.Equal(next.cells, t.header.cells) {
		return nil // Exports that were joined end to end repeat their header.
	}
	if last := len(next.cells); last > len(t.header.cells) {
		return fault.New(fault.Invalid,
			"Row %d, column %d: %s has no heading. Name the column, or put quotation marks around a cell that contains %q.",
			next.line, last, fault.Quote(next.cells[last-1]), string(t.separator))
	}
	if limit := cmp.Or(t.options.MaxRows, DefaultMaxRows); len(t.Rows) >= limit {
		return fault.New(fault.TooLarge, "Row %d: the file has more than %d rows. Split it.", next.line, limit)
	}
	t.Rows = append(t.Rows, Row{Line: next.line, table: t, cells: next.cells, width: next.width})
	return nil
}

// checkForTotals refuses a closing row of sums, which would import all the money a second time.
func (t *Table) checkForTotals() error {
	if len(t.Rows) < 2 {
		return nil
	}
	last := t.Rows[len(t.Rows)-1]
	if label := cmp.Or(last.cells...); totalsLabel.MatchString(label) {
		return fault.New(fault.Invalid, "Row %d starts with %s and looks like a row of totals. "+
			"Delete it, or move it up if it is a record.", last.Line, fault.Quote(label))
	}
	return nil
}
