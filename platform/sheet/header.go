package sheet

import (
	"cmp"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"potluck/platform/fault"
)

// headerSearchRows is how far down a header is looked for, not counting empty rows.
const headerSearchRows = 50

var separatorLine = regexp.MustCompile(`^(?i)"?sep=([[:punct:]\t])"?[,;\t ]*\n`)

// names maps each folded name and alias to the name of its wanted column.
type names map[string]string

func namesOf(columns []Column) names {
	known := names{}
	for _, column := range columns {
		known[fold(column.Name)] = column.Name
		for _, alias := range column.Aliases {
			known[fold(alias)] = column.Name
		}
	}
	return known
}

func fold(heading string) string {
	return strings.Map(func(character rune) rune {
		if isPadding(character) || character == '_' || character == '-' {
			return -1
		}
		return character
	}, strings.ToLower(norm.NFC.String(heading)))
}

// count returns how many different wanted columns the cells name.
func (n names) count(cells []string) int {
	named := map[string]bool{}
	for _, cell := range cells {
		if name, ok := n[fold(cell)]; ok {
			named[name] = true
		}
	}
	return len(named)
}

// candidate is a row that may be the header, with a scanner that stands just below it.
type candidate struct {
	record
	matches int
	body    scanner
}

func (c candidate) beats(other candidate) bool {
	return cmp.Or(c.matches-other.matches, other.line-c.line, c.width-other.width) > 0
}

// findHeader tries every separator, since only the right one splits the header into known names.
// Counting separators instead would be misled by titles and by decimal commas.
func findHeader(text string, columns []Column) (candidate, error) {
	start, separators := scanner{rest: text, line: 1}, ",;\t|"
	if declared := separatorLine.FindStringSubmatch(text); declared != nil {
		separators = declared[1]
		start.skipLine()
	}
	var best candidate
	for _, start.separator = range []byte(separators) {
		if found := bestCandidate(start, namesOf(columns)); found.matches > 0 && found.beats(best) {
			best = found
		}
	}
	if best.matches == 0 {
		return best, fault.New(fault.Invalid,
			"The file has no header row. Start it with a row that names the columns, separated by commas: %s.",
			listNames(columns))
	}
	return best, nil
}

func bestCandidate(rows scanner, known names) (best candidate) {
	for range headerSearchRows {
		row, err := rows.next()
		if err != nil {
			continue // A title need not be well-formed CSV.
		}
		if matches := known.count(row.cells); matches > best.matches {
			best = candidate{record: row, matches: matches, body: rows}
		}
	}
	return best
}

func listNames(columns []Column) string {
	list := make([]string, len(columns))
	for index, column := range columns {
		list[index] = column.Name
	}
	return strings.Join(list, ", ")
}
