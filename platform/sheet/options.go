package sheet

import (
	"strings"

	"potluck/platform/fault"
)

// DefaultMaxRows is the row limit when the options give none.
const DefaultMaxRows = 50_000

// Options say what to look for in a file, and what its sender has declared about it.
type Options struct {
	// Columns are the wanted columns. The header is the row that names most of them.
	Columns []Column
	// Charset is the declared encoding, if any.
	Charset string
	// MaxRows limits the rows below the header. Zero means DefaultMaxRows.
	MaxRows int
	// DecimalMark, when set, refuses numbers that are written with the other mark.
	DecimalMark DecimalMark
	// DateOrder, when set, refuses dates that are written in the other order. It does not affect ISO dates.
	DateOrder DateOrder
}

// Column is a column that the caller wants.
// Its name and aliases match a heading whatever its case, spaces, hyphens and underscores.
type Column struct {
	// Name is how the caller asks a row for the cell.
	Name    string
	Aliases []string
	// Required refuses a file without the column. Its cells may still be empty.
	Required bool
}

// DecimalMark is the character before a number's fraction. It is empty when undeclared.
type DecimalMark string

// The decimal marks.
const (
	Point DecimalMark = "."
	Comma DecimalMark = ","
)

// DateOrder tells the day from the month in a date that ends with the year. It is empty when undeclared.
type DateOrder string

// The date orders.
const (
	DayFirst   DateOrder = "day/month/year"
	MonthFirst DateOrder = "month/day/year"
)

// ParseDecimalMark reads a user's choice: "point", "comma", the mark itself, or nothing.
func ParseDecimalMark(choice string) (DecimalMark, error) {
	switch strings.ToLower(strings.TrimSpace(choice)) {
	case "":
		return "", nil
	case "point", string(Point):
		return Point, nil
	case "comma", string(Comma):
		return Comma, nil
	}
	return "", fault.New(fault.Invalid, "The decimal mark must be point or comma, not %s.", fault.Quote(choice))
}

// ParseDateOrder reads a user's choice: "dmy", "mdy", the order spelled out, or nothing.
func ParseDateOrder(choice string) (DateOrder, error) {
	switch strings.ToLower(strings.TrimSpace(choice)) {
	case "":
		return "", nil
	case "dmy", string(DayFirst):
		return DayFirst, nil
	case "mdy", string(MonthFirst):
		return MonthFirst, nil
	}
	return "", fault.New(fault.Invalid, "The date order must be dmy or mdy, not %s.", fault.Quote(choice))
}
