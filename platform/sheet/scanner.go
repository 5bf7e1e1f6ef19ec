package sheet

import (
	"strings"

	"potluck/platform/fault"
)

// mostColumns is the width of a sheet in Excel and LibreOffice.
const mostColumns = 16_384

// record is one row as the file has it, with its cells cleaned.
type record struct {
	line int
	// cells ends at the last one that is not empty, and width counts the empty ones after it too.
	cells []string
	width int
}

// scanner splits text, whose lines end in LF, into records.
// encoding/csv takes ="007" and padded quotes only in its lazy mode, where one stray quote silently swallows rows.
type scanner struct {
	rest      string
	line      int
	separator byte
	// cells is reused, so that empty rows cost no memory.
	cells []string
}

// next returns the next record that is not empty, or one without cells at the end of the text.
// After an error it can go on from the following line.
func (s *scanner) next() (record, error) {
	for s.rest != "" {
		line := s.line
		if err := s.scanCells(); err != nil {
			s.skipLine()
			return record{}, err
		}
		filled := len(s.cells)
		for filled > 0 && s.cells[filled-1] == "" {
			filled--
		}
		if filled > 0 {
			return record{line: line, cells: append([]string(nil), s.cells[:filled]...), width: len(s.cells)}, nil
		}
	}
	return record{}, nil
}

func (s *scanner) scanCells() error {
	line := s.line
	for s.cells = s.cells[:0]; len(s.cells) < mostColumns; s.rest = s.rest[1:] {
		cell, problem := s.scanCell()
		if problem != "" {
			return fault.New(fault.Invalid, "Row %d, column %d: %s", line, len(s.cells)+1, problem)
		}
		s.cells = append(s.cells, clean(cell))
		if s.rest == "" || s.rest[0] == '\n' {
			s.skipLine()
			return nil
		}
	}
	return fault.New(fault.TooLarge, "Row %d has more than %d columns.", line, mostColumns)
}

// scanCell stops before the separator or line end that follows the cell.
func (s *scanner) scanCell() (cell, problem string) {
	end := s.cellEnd(s.rest)
	unpadded := strings.TrimLeftFunc(s.rest[:end], isPadding)
	if !strings.HasPrefix(unpadded, `"`) {
		s.rest = s.rest[end:]
		return unpadded, ""
	}
	inside := s.rest[end-len(unpadded)+1:]
	closing := closingQuote(inside)
	if closing < 0 {
		return "", `a quotation mark opens the cell and none closes it.`
	}
	after := inside[closing+1:]
	end = s.cellEnd(after)
	if trim(after[:end]) != "" {
		return "", `text follows the closing quotation mark. Write a quotation mark inside a quoted cell as "".`
	}
	s.rest = after[end:]
	s.line += strings.Count(inside[:closing], "\n")
	return strings.ReplaceAll(inside[:closing], `""`, `"`), ""
}

func (s *scanner) cellEnd(text string) int {
	for at := range len(text) {
		if text[at] == s.separator || text[at] == '\n' {
			return at
		}
	}
	return len(text)
}

func (s *scanner) skipLine() {
	_, s.rest, _ = strings.Cut(s.rest, "\n")
	s.line++
}

// closingQuote returns the index of the first quotation mark that is not doubled, or -1.
func closingQuote(text string) int {
	for at := 0; ; at += 2 {
		distance := strings.IndexByte(text[at:], '"')
		if distance < 0 {
			return -1
		}
		at += distance
		if !strings.HasPrefix(text[at:], `""`) {
			return at
		}
	}
}
