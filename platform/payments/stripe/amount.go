package stripe

import (
	"slices"
	"strconv"
	"strings"

	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/payments/remote"
)

const mostUnits = 99_999_999

var (
	withoutDecimals = strings.Fields("BIF CLP DJF GNF JPY KMF KRW MGA PYG RWF VND VUV XAF XOF XPF")
	threeDecimals   = strings.Fields("BHD JOD KWD OMR TND")

	// leastMinor is the smallest charge. For other currencies it depends on the day's rate.
	leastMinor = map[money.Currency]int64{
		"USD": 50, "EUR": 50, "CAD": 50, "AUD": 50, "CHF": 50, "SGD": 50, "GBP": 30, "JPY": 50,
		"DKK": 250, "NOK": 300, "SEK": 300, "PLN": 200, "HKD": 400, "MXN": 1000, "CZK": 1500, "HUF": 17500,
	}
)

// decimals is how many Stripe counts in, which is not always what ISO 4217 says.
func decimals(currency money.Currency) int {
	switch {
	case slices.Contains(withoutDecimals, string(currency)):
		return 0
	case slices.Contains(threeDecimals, string(currency)):
		return 3
	}
	return 2
}

// rescale moves the decimal point, and reports whether that lost nothing.
func rescale(number int64, from, to int) (scaled int64, exact bool) {
	for ; from < to; from++ {
		number *= 10
	}
	for exact = true; from > to; from-- {
		number, exact = number/10, exact && number%10 == 0
	}
	return number, exact
}

// units writes an amount as Stripe counts it.
func units(amount money.Amount) (string, error) {
	count, exact := rescale(amount.Minor, amount.Currency.Decimals(), decimals(amount.Currency))
	switch {
	case amount.Currency == "UGX":
		return "", remote.ErrUnsupported.Saying("Stripe cannot be used for UGX, whose decimals it states in two ways.")
	case !exact || (decimals(amount.Currency) == 3 && count%10 != 0):
		return "", remote.ErrUnsupported.Saying("Stripe cannot take %s, which has too many decimals for it.", amount)
	case count > mostUnits:
		return "", remote.ErrUnsupported.Saying("Stripe cannot take as much as %s.", amount)
	}
	return strconv.FormatInt(count, 10), nil
}

func amountOf(count int64, currency money.Currency) money.Amount {
	minor, _ := rescale(count, decimals(currency), currency.Decimals()) // Stripe itself moves whole minor units only.
	return currency.Minor(minor)
}

// Admit implements payments.Connector.
func (s *Provider) Admit(_ *partner.Partner, amount money.Amount, payee string) error {
	if _, err := parseAccount("", payee); payee != "" && err != nil {
		return remote.ErrUnsupported.Saying("The payee at Stripe must be a connected account's id, which starts with acct_.")
	}
	if least := leastMinor[amount.Currency]; amount.Minor < least {
		return remote.ErrUnsupported.Saying("Stripe takes no less than %s.", amount.Currency.Minor(least))
	}
	_, err := units(amount)
	return err
}
