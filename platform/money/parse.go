package money

import (
	"regexp"
	"strings"

	"github.com/ericlagergren/decimal"

	"potluck/platform/fault"
)

const longestNumber = 40

var (
	// The decimal package accepts nearly any text, so the syntax is checked first. The exponent
	// is for JSON encoders that write ten million as 1.0E7.
	number = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?$`)

	decimalComma    = regexp.MustCompile(`^(\d+|[1-9]\d{0,2}(\.\d{3})+),\d{1,2}$`)
	groupedByCommas = regexp.MustCompile(`^[1-9]\d{0,2}(,\d{3})+\.\d+$`)
	dotThenThree    = regexp.MustCompile(`^[1-9]\d{0,2}\.\d{3}$`)

	largest = decimal.New(MaxMinor, 0)
)

// Parse reads a decimal amount of zero or more, such as "12.50". It never rounds: digits beyond
// the currency's decimals must be zeros. Its error names field.
func Parse(field, text string, currency Currency) (Amount, error) {
	text = strings.TrimSpace(text)
	if strings.Contains(text, ",") {
		return Amount{}, fault.Field(field, "%s has a comma, which is ambiguous; write it like 1000.50", fault.Quote(text))
	}
	if len(text) > longestNumber || !number.MatchString(text) {
		return Amount{}, fault.Field(field, "%s is not a decimal number, such as 12.50", fault.Quote(text))
	}
	value, _ := decimal.WithContext(decimal.ContextUnlimited).SetString(text)
	if value.Sign() == 0 {
		return currency.Minor(0), nil
	}
	value.SetScale(value.Scale() - currency.Decimals())
	switch {
	case value.Sign() < 0:
		return Amount{}, fault.Field(field, "%s is negative", text)
	case value.Cmp(largest) > 0:
		return Amount{}, fault.Field(field, "%s is above the limit of %s", text, currency.Minor(MaxMinor))
	case !value.IsInt():
		return Amount{}, fault.Field(field, "%s has too many decimals; %s has %d", text, currency, currency.Decimals())
	}
	return currency.Minor(value.Int(nil).Int64()), nil
}

// ParseTyped is Parse for what a person types into a page. It also takes the currency's sign or
// code, a decimal comma, and digit grouping, wherever they can be read in one way only.
func ParseTyped(field, text string, currency Currency) (Amount, error) {
	text = strings.ToUpper(strings.Join(strings.Fields(text), ""))
	for _, sign := range []string{string(currency), strings.ToUpper(currency.Symbol())} {
		text = strings.TrimSuffix(strings.TrimPrefix(text, sign), sign)
	}
	switch {
	case decimalComma.MatchString(text):
		text = strings.NewReplacer(".", "", ",", ".").Replace(text)
	case groupedByCommas.MatchString(text):
		text = strings.ReplaceAll(text, ",", "")
	case dotThenThree.MatchString(text) && currency.Decimals() < 3:
		return Amount{}, fault.Field(field, "%s is ambiguous; write it like 1000 or 1.50", fault.Quote(text))
	}
	return Parse(field, text, currency)
}
