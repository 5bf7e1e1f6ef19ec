package giftcard

import (
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Dialect is how the API presents cards and transfers.
type Dialect string

// Documented follows the API's document, and Oscar the server that django-oscar-accounts ships.
const (
	Documented Dialect = "documented"
	Oscar      Dialect = "oscar"
)

// finest has the most decimals of any currency, so that a limit can be set before the currency is.
const finest money.Currency = "CLF"

// The partner's settings.
var (
	DialectSetting = partner.Define(partner.Definition{
		Key: "giftcard.dialect", Default: string(Documented), Help: "How the API presents cards and transfers: documented or oscar.",
	}, func(key, text string) (Dialect, error) { return input.ParseChoice(key, text, Documented, Oscar) })

	AccountTypes = partner.Define(partner.Definition{
		Key: "giftcard.account_types", Default: "Gift cards", Help: "The types that a card may have.",
	}, partner.List)

	Currency = partner.Define(partner.Definition{
		Key: "giftcard.currency", Default: string(money.USD), Help: "The currency of new cards.",
	}, money.ParseCurrency)

	minAmount = partner.Define(partner.Definition{Key: "giftcard.min_amount", Help: "The least that a new card may hold."}, parseLimit)
	maxAmount = partner.Define(partner.Definition{Key: "giftcard.max_amount", Help: "The most that a card may be loaded to."}, parseLimit)

	// Settings lists them all.
	Settings = []partner.Definition{
		DialectSetting.Definition, AccountTypes.Definition, Currency.Definition, minAmount.Definition, maxAmount.Definition,
	}
)

// limit is a number of major units of whatever currency it is compared with.
type limit struct {
	text   string
	finest int64
}

func parseLimit(key, text string) (*limit, error) {
	amount, err := money.Parse(key, text, finest)
	return &limit{text, amount.Minor}, err
}

// in returns the limit in a currency's minor units, rounded down and up.
func (l *limit) in(currency money.Currency) (floor, ceiling int64) {
	step := int64(1)
	for range finest.Decimals() - currency.Decimals() {
		step *= 10
	}
	return l.finest / step, (l.finest + step - 1) / step
}

// CheckLoad refuses an amount that a new card of the partner's may not hold.
func (s *Service) CheckLoad(p *partner.Partner, amount money.Amount) error {
	if least := minAmount.Of(p); least != nil && amount.Minor > 0 {
		if _, ceiling := least.in(amount.Currency); amount.Minor < ceiling {
			return ErrTooLow.Saying("The amount is below the minimum of %s.", least.text)
		}
	}
	if err := checkMaximum(p, amount); err != nil {
		return err
	}
	return s.Ledger.CheckAmount(amount)
}

func checkMaximum(p *partner.Partner, balance money.Amount) error {
	if most := maxAmount.Of(p); most != nil {
		if floor, _ := most.in(balance.Currency); balance.Minor > floor {
			return ErrTooHigh.Saying("The card would hold more than the maximum of %s.", most.text)
		}
	}
	return nil
}
