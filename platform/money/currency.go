package money

import (
	"strings"

	"github.com/bojanz/currency"

	"potluck/platform/fault"
)

// Currency is an ISO 4217 code in upper case.
type Currency string

// USD is the currency that the protocols assume when none is given.
const USD Currency = "USD"

// ParseCurrency reads a code in any letter case. Its error names field.
func ParseCurrency(field, text string) (Currency, error) {
	code := strings.ToUpper(strings.TrimSpace(text))
	if code == "" || !currency.IsValid(code) {
		return "", fault.Field(field, "%s is not an ISO 4217 currency code, such as USD", fault.Quote(text))
	}
	return Currency(code), nil
}

// Decimals is the number of digits in the currency's minor unit, by ISO 4217. It gives every
// stored amount its meaning, so it is fixed here: a library's figures follow display habits and
// change between versions.
func (c Currency) Decimals() int {
	switch c {
	case "BIF", "CLP", "DJF", "GNF", "ISK", "JPY", "KMF", "KRW", "PYG", "RWF", "UGX", "UYI", "VND", "VUV", "XAF", "XOF", "XPF":
		return 0
	case "BHD", "IQD", "JOD", "KWD", "LYD", "OMR", "TND":
		return 3
	case "CLF", "UYW":
		return 4
	default:
		return 2
	}
}

// Symbol is the currency's sign in English text, such as "$" or "CHF".
func (c Currency) Symbol() string {
	if symbol, ok := currency.GetSymbol(string(c), english); ok {
		return symbol
	}
	return string(c)
}

// Minor returns an amount of this currency, counted in its minor units.
func (c Currency) Minor(units int64) Amount { return Amount{Minor: units, Currency: c} }
