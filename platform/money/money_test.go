package money_test

import (
	"math/big"
	"strings"
	"testing"

	"potluck/platform/money"
)

func TestParseIsExact(t *testing.T) {
	for _, test := range []struct {
		text     string
		currency money.Currency
		minor    int64
	}{
		{"12.50", "USD", 1250}, {" 12.5 ", "USD", 1250}, {".5", "USD", 50}, {"5.", "USD", 500}, {"+7", "USD", 700},
		{"0", "USD", 0}, {"-0.00", "USD", 0}, {"19.99", "USD", 1999}, {"50.0000", "USD", 5000}, {"1.0E7", "USD", 1e9},
		{"125e-2", "USD", 125}, {"007", "USD", 700}, {"500", "JPY", 500}, {"500.00", "JPY", 500}, {"1.234", "KWD", 1234},
		{"1.50", "HUF", 150}, {"1.005", "IQD", 1005}, {"10000000000000.00", "USD", money.MaxMinor},
		{"1.000000000000000000000000000000", "USD", 100},
	} {
		got, err := money.Parse("amount", test.text, test.currency)
		if err != nil || got != test.currency.Minor(test.minor) {
			t.Errorf("Parse(%q, %s) = %d, %v; want %d", test.text, test.currency, got.Minor, err, test.minor)
		}
	}
}

func TestParseNamesTheFieldAndTheCause(t *testing.T) {
	for text, cause := range map[string]string{
		"": "not a decimal", "silly": "not a decimal", "NaN": "not a decimal", "Inf": "not a decimal",
		"1e999999999": "not a decimal", "0x10": "not a decimal", "1_000": "not a decimal", "٣": "not a decimal",
		"1,00": "comma", "1,000": "comma", "-1": "negative", "0.001": "too many decimals", "1e-99": "too many decimals",
		"1.000000000000000000000000000001": "too many decimals", "10000000000000.01": "limit", "9e99": "limit",
	} {
		_, err := money.Parse("price", text, money.USD)
		if err == nil || !strings.HasPrefix(err.Error(), "price: ") || !strings.Contains(err.Error(), cause) {
			t.Errorf("Parse(%q) gave %v; want an error about %q", text, err, cause)
		}
	}
}

func TestParseTypedTakesOnlyWhatHasOneReading(t *testing.T) {
	for text, minor := range map[string]int64{"$20": 2000, "12,5": 1250, "1.234,56 usd": 123456, "1,234.56": 123456, "1 000": 100000} {
		if got, err := money.ParseTyped("amount", text, money.USD); err != nil || got.Minor != minor {
			t.Errorf("ParseTyped(%q) = %d, %v; want %d", text, got.Minor, err, minor)
		}
	}
	for _, text := range []string{"1,000", "1.000", "€20", "1,2,3"} {
		if got, err := money.ParseTyped("amount", text, money.USD); err == nil {
			t.Errorf("ParseTyped(%q) = %s; want an error", text, got)
		}
	}
}

func TestFormatting(t *testing.T) {
	for amount, want := range map[money.Amount][2]string{
		{150000, "USD"}: {"1500.00", "$1,500.00"}, {0, "USD"}: {"0.00", "$0.00"}, {-5, "EUR"}: {"-0.05", "-€0.05"},
		{500, "JPY"}: {"500", "¥500"}, {0, "JPY"}: {"0", "¥0"}, {1, "KWD"}: {"0.001", "KWD\u00a00.001"},
		{1e18 + 1, "USD"}: {"10000000000000000.01", "$10,000,000,000,000,000.01"}, {100, "DEM"}: {"1.00", "1.00 DEM"},
	} {
		if got := [2]string{amount.Decimal(), amount.Display()}; got != want {
			t.Errorf("%d %s is written %q; want %q", amount.Minor, amount.Currency, got, want)
		}
	}
}

func TestSplitGivesOddUnitsToEarlierParts(t *testing.T) {
	parts := money.USD.Minor(1001).Split(3)
	if len(parts) != 3 || parts[0].Minor != 334 || parts[1].Minor != 334 || parts[2].Minor != 333 {
		t.Errorf("got %v", parts)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"12.50", "1e3", "0.001", "-0", "99999999999999999999", "100e-4"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		amount, err := money.Parse("amount", text, money.USD)
		if err != nil {
			return
		}
		want, ok := new(big.Rat).SetString(strings.TrimSpace(text))
		if !ok || want.Cmp(big.NewRat(amount.Minor, 100)) != 0 {
			t.Fatalf("%q was read as %s", text, amount)
		}
		if again, err := money.Parse("amount", amount.Decimal(), money.USD); err != nil || again != amount {
			t.Fatalf("%s came back as %s, %v", amount, again, err)
		}
	})
}

// A person's digits are never dropped, added or reordered.
func FuzzParseTyped(f *testing.F) {
	for _, seed := range []string{"$20", "12,5", "1.234,56 usd", "1,234.56", "1 000", "1.000", "€ 0,07"} {
		f.Add(seed)
	}
	significant := func(text string) string {
		return strings.Trim(strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r < '0' || r > '9' }), ""), "0")
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, currency := range []money.Currency{"USD", "EUR", "JPY", "KWD"} {
			amount, err := money.ParseTyped("amount", text, currency)
			if err != nil {
				continue
			}
			if !strings.ContainsAny(text, "eE") && significant(text) != significant(amount.Decimal()) {
				t.Fatalf("%q was read as %s", text, amount)
			}
			if again, err := money.ParseTyped("amount", amount.Decimal(), currency); err != nil || again != amount {
				t.Fatalf("%s came back as %s, %v", amount, again, err)
			}
		}
	})
}
