package sheet

import (
	"fmt"
	"iter"
	"regexp"
	"strings"

	"potluck/platform/fault"
)

var scientific = regexp.MustCompile(`^-?\d([.,]\d+)?[Ee]\+\d+$`)

// Row is one record of a table. Its methods take the Name of a wanted [Column], and panic on any other.
// Those that return an error refuse an empty cell, so ask Has first when the cell is optional.
type Row struct {
	// Line is the line of the file on which the row starts, counted from 1.
	Line int

	table *Table
	cells []string
	width int
}

// Text returns the cell without padding, ="…" or a guarding apostrophe. Its line breaks are LF, and
// no-break spaces are plain ones. It is empty when the file has no such column.
func (r Row) Text(name string) string { return r.cell(r.table.column(name).position) }

// Has reports whether the cell holds anything.
func (r Row) Has(name string) bool { return r.Text(name) != "" }

// Unknown yields the heading and the cell of each column that was not asked for.
func (r Row) Unknown() iter.Seq2[string, string] {
	return func(yield func(heading, cell string) bool) {
		for _, position := range r.table.unknown {
			if !yield(r.table.header.cells[position], r.cell(position)) {
				return
			}
		}
	}
}

// Identifier returns a code or reference. It refuses one that a spreadsheet has rounded to 6.03457E+15.
func (r Row) Identifier(name string) (string, error) {
	text := r.Text(name)
	if text == "" {
		return "", r.empty(name)
	}
	if scientific.MatchString(text) {
		return "", r.refuse(name, "has lost digits in a spreadsheet. Format the column as text and enter it again")
	}
	return text, nil
}

// Bool reads true or false, yes or no, their initials, on or off, and 1 or 0, in any case.
func (r Row) Bool(name string) (bool, error) {
	switch strings.ToLower(r.Text(name)) {
	case "":
		return false, r.empty(name)
	case "true", "t", "yes", "y", "on", "1":
		return true, nil
	case "false", "f", "no", "n", "off", "0":
		return false, nil
	}
	return false, r.refuse(name, "is neither yes nor no. Write true or false")
}

// Fault returns a fault.Invalid that places a cause in this row and column, for the caller's own rules.
func (r Row) Fault(name, format string, args ...any) *fault.Error {
	heading := r.table.column(name).heading
	placed := fault.New(fault.Invalid, "Row %d, column %s: %s", r.Line, fault.Quote(heading), fmt.Sprintf(format, args...))
	placed.Field = heading
	return placed
}

func (r Row) cell(position int) string {
	if position == absent || position >= len(r.cells) {
		return ""
	}
	return r.cells[position]
}

func (r Row) empty(name string) error { return r.Fault(name, "the cell is empty.") }

// refuse completes a sentence whose subject is the cell's value.
func (r Row) refuse(name, format string, args ...any) error {
	return r.Fault(name, "%s %s.", fault.Quote(r.Text(name)), fmt.Sprintf(format, args...))
}
