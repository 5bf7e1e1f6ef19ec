package paypal

import (
	"regexp"
	"slices"
	"strings"

	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/payments/remote"
)

var (
	withDecimals    = strings.Fields("AUD BRL CAD CHF CNY CZK DKK EUR GBP HKD ILS MXN MYR NOK NZD PHP PLN RUB SEK SGD THB USD")
	withoutDecimals = strings.Fields("HUF JPY TWD")
	merchantID      = regexp.MustCompile(`^[2-9A-HJ-NP-Z]{13}$`)
)

type price struct {
	Currency money.Currency `json:"currency_code"`
	Value    string         `json:"value"`
}

// priceOf keeps decimals that PayPal does not take, so that it refuses the amount instead of moving another.
func priceOf(amount money.Amount) price {
	value := amount.Decimal()
	if slices.Contains(withoutDecimals, string(amount.Currency)) {
		value = strings.TrimSuffix(value, ".00")
	}
	return price{amount.Currency, value}
}

func (s *Provider) parse(p price) (money.Amount, error) {
	amount, err := money.Parse("", p.Value, p.Currency)
	if err != nil {
		return amount, s.api.Garbled("amount")
	}
	return amount, nil
}

type payee struct {
	Email      string `json:"email_address,omitempty"`
	MerchantID string `json:"merchant_id,omitempty"`
}

func payeeOf(account string) payee {
	if merchantID.MatchString(account) {
		return payee{MerchantID: account}
	}
	return payee{Email: account}
}

// Admit implements payments.Connector.
func (s *Provider) Admit(_ *partner.Partner, amount money.Amount, account string) error {
	_, notEmail := input.ParseEmail("", account)
	switch whole := slices.Contains(withoutDecimals, string(amount.Currency)); {
	case payeeOf(account).Email != "" && notEmail != nil:
		return remote.ErrUnsupported.Saying("The payee at PayPal must be an e-mail address or a merchant id.")
	case !whole && !slices.Contains(withDecimals, string(amount.Currency)):
		return remote.ErrUnsupported.Saying("PayPal does not take %s.", amount.Currency)
	case whole && strings.Contains(priceOf(amount).Value, "."):
		return remote.ErrUnsupported.Saying("PayPal takes only whole amounts of %s.", amount.Currency)
	}
	return nil
}
