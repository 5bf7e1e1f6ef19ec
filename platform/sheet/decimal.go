package sheet

import (
	"cmp"
	"regexp"
	"strings"
)

// longestValueBytes keeps the patterns for numbers and dates away from cells that cannot be either.
const longestValueBytes = 100

var (
	// Groups have three digits, or in the Indian style two before the last.
	groupedDigits = regexp.MustCompile(`^[1-9](\d{0,2}(_\d{3})+|\d?(_\d\d)+_\d{3})$`)
	numberStart   = regexp.MustCompile(`^[-+]?\d[\d.]*$`)
	numberEnd     = regexp.MustCompile(`^(\d{1,3}|\d{3}\.\d+)$`)
)

// Decimal returns a number as plain text such as "-1234.50", with every decimal that the cell has.
// It reads either decimal mark, digits grouped by the other mark, spaces or apostrophes, and (12.50) or 12.50- as
// negative. A currency sign is refused, because nothing here can check it against the record's currency.
func (r Row) Decimal(name string) (string, error) {
	if !r.Has(name) {
		return "", r.empty(name)
	}
	if r.mayBeSplit(name) {
		return "", r.refuse(name, "may have been cut at its comma, as the row has more cells than the header. "+
			"Put quotation marks around the number, or remove the spare commas")
	}
	if scientific.MatchString(r.Text(name)) {
		return "", r.refuse(name, "may have been rounded by a spreadsheet. Format the column as a number and save it again")
	}
	withPoint, withComma := readNumber(r.Text(name), Point), readNumber(r.Text(name), Comma)
	if withPoint == "" && withComma == "" {
		return "", r.refuse(name, "is not a number. Write it like 1234.50, with no currency sign")
	}
	mark := r.table.options.DecimalMark
	if mark == "" {
		if withPoint == "" || withComma == "" || withPoint == withComma {
			return cmp.Or(withPoint, withComma), nil
		}
		mark = r.table.column(name).provenMark()
	}
	if mark == "" {
		return "", r.refuse(name, "could mean %s or %s. Set the decimal mark to point or comma", withPoint, withComma)
	}
	if number := readNumber(r.Text(name), mark); number != "" {
		return number, nil
	}
	return "", r.refuse(name, "does not use the decimal mark %q that was set. Correct the cell or the setting", mark)
}

// mayBeSplit notices an unquoted 12,50 that pushed only empty cells out of the row, and so would be read as 12.
func (r Row) mayBeSplit(name string) bool {
	position := r.table.column(name).position
	return r.table.separator == ',' && r.width > r.table.header.width &&
		numberStart.MatchString(r.cell(position)) && numberEnd.MatchString(r.cell(position+1))
}

func markProvenBy(cell string) DecimalMark {
	switch withPoint, withComma := readNumber(cell, Point), readNumber(cell, Comma); {
	case withPoint != "" && withComma == "":
		return Point
	case withComma != "" && withPoint == "":
		return Comma
	}
	return ""
}

// readNumber returns the plain form of text, or nothing when it is not a number with that mark.
func readNumber(text string, mark DecimalMark) string {
	if len(text) > longestValueBytes {
		return ""
	}
	sign, unsigned := cutSign(singleSpaced(text))
	whole, fraction, marked := strings.Cut(unsigned, string(mark))
	if marked && whole == "" {
		whole = "0"
	}
	whole = ungroup(whole)
	if !isDigits(whole) || marked && !isDigits(fraction) {
		return ""
	}
	number := sign + cmp.Or(strings.TrimLeft(whole, "0"), "0")
	if marked {
		number += "." + fraction
	}
	return number
}

func cutSign(text string) (sign, unsigned string) {
	for _, negative := range [][2]string{{"-", ""}, {"−", ""}, {"(", ")"}, {"", "-"}} {
		rest, opens := strings.CutPrefix(text, negative[0])
		if rest, closes := strings.CutSuffix(rest, negative[1]); opens && closes {
			return "-", trim(rest)
		}
	}
	return "", strings.TrimPrefix(text, "+")
}

// ungroup removes the separators from digits that are properly grouped by one kind of them.
func ungroup(whole string) string {
	for _, separator := range []string{",", ".", " ", "'", "’"} {
		if strings.Contains(whole, separator) && groupedDigits.MatchString(strings.ReplaceAll(whole, separator, "_")) {
			return strings.ReplaceAll(whole, separator, "")
		}
	}
	return whole
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }
