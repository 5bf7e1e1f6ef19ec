// Package money holds amounts as whole minor units of an ISO 4217 currency. No float is involved.
package money

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/bojanz/currency"
)

// MaxMinor is the largest amount that can be read or transferred, in minor units. Thousands of
// such amounts add up without overflow.
const MaxMinor int64 = 1e15

var english = currency.NewLocale("en")

// Amount is a sum of money.
type Amount struct {
	Minor    int64
	Currency Currency
}

// Plus adds two amounts. Mixing currencies is a bug in the caller, and panics.
func (a Amount) Plus(b Amount) Amount {
	if a.Currency != b.Currency {
		panic(fmt.Sprintf("money: cannot combine %s with %s", a.Currency, b.Currency))
	}
	return a.Currency.Minor(a.Minor + b.Minor)
}

// Minus subtracts b, under the same rule as Plus.
func (a Amount) Minus(b Amount) Amount { return a.Plus(b.Currency.Minor(-b.Minor)) }

// Decimal writes the amount with all of its currency's decimals and nothing else: "1500.00".
func (a Amount) Decimal() string {
	text, decimals := strconv.FormatInt(a.Minor, 10), a.Currency.Decimals()
	if decimals == 0 {
		return text
	}
	digits := strings.TrimPrefix(text, "-")
	sign := text[:len(text)-len(digits)]
	digits = strings.Repeat("0", max(0, decimals+1-len(digits))) + digits
	point := len(digits) - decimals
	return sign + digits[:point] + "." + digits[point:]
}

// String writes the amount with its code: "1500.00 USD".
func (a Amount) String() string { return a.Decimal() + " " + string(a.Currency) }

// Display writes the amount for people to read: "$1,500.00".
func (a Amount) Display() string {
	amount, err := currency.NewAmount(a.Decimal(), string(a.Currency))
	if err != nil {
		return a.String() // A currency withdrawn since the amount was stored.
	}
	formatter := currency.NewFormatter(english)
	formatter.MinDigits = uint8(a.Currency.Decimals())
	return formatter.Format(amount)
}

// Split divides the amount into n parts that differ by at most one minor unit and sum to it.
// Earlier parts take the spare units. The amount must not be negative, and n must be above zero.
func (a Amount) Split(n int) []Amount {
	share, spare := a.Minor/int64(n), a.Minor%int64(n)
	parts := make([]Amount, n)
	for i := range parts {
		parts[i] = a.Currency.Minor(share)
		if int64(i) < spare {
			parts[i].Minor++
		}
	}
	return parts
}

// PercentOf says how much of whole the amount is, rounded down and kept within 0 to 100.
func (a Amount) PercentOf(whole Amount) int {
	if a.Minor <= 0 || whole.Minor <= 0 {
		return 0
	}
	return int(min(a.Minor, whole.Minor) * 100 / whole.Minor)
}
