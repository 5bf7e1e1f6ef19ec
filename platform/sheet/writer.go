package sheet

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"
)

// ContentType is the media type of what a Writer writes.
const ContentType = "text/csv; charset=utf-8"

// Some spreadsheets take the full-width signs for formulas too.
const formulaStarts = "=+-@\t\n＝＋－＠"

var plainNumber = regexp.MustCompile(`^-?\d+(\.\d+)?$`)

// Audience is who will open an export. Formulas are disarmed for both.
type Audience int

const (
	// ForSpreadsheets starts the file with a byte-order mark, without which Excel misreads UTF-8.
	ForSpreadsheets Audience = iota
	// ForPrograms leaves the mark out, as most CSV libraries take it for part of the first heading.
	ForPrograms
)

// Cell is a value that is ready to be written. The zero Cell is empty.
type Cell struct {
	text string
}

// Text returns a cell that no spreadsheet runs as a formula.
// [Row.Text] gives the text back, apart from what it does to padding, line breaks and no-break spaces.
func Text(text string) Cell {
	text = strings.ToValidUTF8(strings.ReplaceAll(lineEnds.Replace(text), "\x00", "\uFFFD"), "\uFFFD")
	if startsFormula(text) || startsFormula(trim(text)) || hasGuardApostrophe(trim(text)) {
		text = "'" + text
	}
	return Cell{text}
}

// Number returns a cell that stays a number, given plain text such as "-12.50". Anything else is written as [Text].
// Read it back with the decimal mark set to [Point], because 1.234 is ambiguous by itself.
func Number(decimal string) Cell {
	if plainNumber.MatchString(decimal) {
		return Cell{decimal}
	}
	return Text(decimal)
}

func startsFormula(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return strings.ContainsRune(formulaStarts, first)
}

// Writer streams RFC 4180 CSV in UTF-8, holding only a small buffer.
type Writer struct {
	csv    *csv.Writer
	fields []string
}

// NewWriter starts a file with its header. Call Flush after the last row.
func NewWriter(destination io.Writer, audience Audience, headings ...string) *Writer {
	// The buffer remembers a failure, and the next Write or Flush reports it.
	buffer := bufio.NewWriter(destination)
	if audience == ForSpreadsheets {
		_, _ = buffer.WriteString("\uFEFF")
	}
	writer := &Writer{csv: csv.NewWriter(buffer), fields: make([]string, len(headings))}
	writer.csv.UseCRLF = true
	for index, heading := range headings {
		writer.fields[index] = Text(heading).text
	}
	_ = writer.csv.Write(writer.fields)
	return writer
}

// Write adds a row, which must have one cell for each heading.
func (w *Writer) Write(cells ...Cell) error {
	if len(cells) != len(w.fields) {
		return fmt.Errorf("write CSV: %d cells under %d headings", len(cells), len(w.fields))
	}
	for index, cell := range cells {
		w.fields[index] = cell.text
	}
	return w.csv.Write(w.fields)
}

// Flush writes what is buffered, and reports any failure to write so far.
func (w *Writer) Flush() error {
	w.csv.Flush()
	return w.csv.Error()
}
