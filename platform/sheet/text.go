package sheet

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// clean returns a cell without its padding and without the guards that make a spreadsheet keep it as text.
// A no-break space becomes a plain one, or a name that looks the same would not match.
func clean(cell string) string {
	cell = strings.ReplaceAll(trim(cell), "\u00A0", " ")
	if inside, ok := strings.CutPrefix(cell, `="`); ok && inside != "" && closingQuote(inside) == len(inside)-1 {
		return trim(strings.ReplaceAll(inside[:len(inside)-1], `""`, `"`))
	}
	if hasGuardApostrophe(cell) {
		return trim(cell[1:])
	}
	return cell
}

// hasGuardApostrophe tells '007, '=x and 'AB12 from words such as 's-Hertogenbosch, which keep their apostrophe.
func hasGuardApostrophe(cell string) bool {
	rest, ok := strings.CutPrefix(cell, "'")
	if !ok {
		return false
	}
	first, _ := utf8.DecodeRuneInString(rest)
	return !unicode.IsLetter(first) || strings.ContainsFunc(rest, unicode.IsDigit) && !strings.ContainsFunc(rest, unicode.IsSpace)
}

func trim(text string) string { return strings.TrimFunc(text, isPadding) }

// isPadding covers the invisible characters that come along when a value is pasted from a web page.
func isPadding(character rune) bool {
	return unicode.IsSpace(character) || strings.ContainsRune("\u200B\u200E\u200F\u2060\uFEFF", character)
}

// singleSpaced turns each run of spaces of any kind into one plain space.
func singleSpaced(text string) string { return strings.Join(strings.Fields(text), " ") }
