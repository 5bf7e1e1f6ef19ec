package donation

import (
	"cmp"
	"fmt"
	"math/bits"
	"strings"
	"time"

	"potluck/modules/donation/document"
	"potluck/platform/fault"
	"potluck/platform/money"
)

// Recipient is somebody for whom part of a donation is meant.
type Recipient struct {
	DisplayName string `json:"display_name,omitempty"`
	LegalName   string `json:"legal_name,omitempty"`
	// Key is the same for all spellings of one recipient, and names its account.
	Key string `json:"key"`
	// StatedMinor is the amount as it was sent, which may be before credits. NetMinor is after them.
	StatedMinor int64 `json:"stated"`
	NetMinor    int64 `json:"net"`
}

// withFields returns the donation with the given fields in place of all its own, once they add up.
// It keeps its currency and its date where the fields have none.
func (d Donation) withFields(fields document.Node) (_ Donation, err error) {
	if named := fields.Get("currency"); named.Given() {
		if d.Amount.Currency, err = money.ParseCurrency("currency", named.Text); err != nil {
			return d, err
		}
	}
	if at := fields.Get("action_date"); at.Given() {
		if d.ActionAt, err = time.Parse(time.RFC3339, at.Text); err != nil {
			return d, err
		}
	}
	if err := d.readAmounts(fields); err != nil {
		return d, err
	}
	d.Voided = fields.Get("voided").True()
	d.Details = fields.With(document.Members{
		"currency": {}, "amount": {}, "credited_amount": {}, "recipients": {}, "action_date": {}, "voided": {},
	})
	return d, nil
}

func (d *Donation) readAmounts(fields document.Node) (err error) {
	currency, sent := d.Amount.Currency, fields.Get("amount")
	if d.Amount.Minor, err = readMinor("amount", sent, currency); err != nil {
		return err
	}
	if d.CreditedMinor, err = readMinor("credited_amount", fields.Get("credited_amount"), currency); err != nil {
		return err
	}
	recipients, sum, err := readRecipients(fields.Get("recipients").Items, sent, currency)
	if !sent.Given() {
		d.Amount.Minor = sum
	}
	switch {
	case err != nil:
		return err
	case !sent.Given() && len(recipients) == 0:
		return fault.Field("amount", "is required when there are no recipients")
	case d.Amount.Minor+d.CreditedMinor == 0:
		return fault.Field("amount", "must be above zero")
	case len(recipients) > 0 && sum != d.Amount.Minor && sum != d.Amount.Minor+d.CreditedMinor:
		return fault.Field("recipients", "add up to %s, which is neither amount (%s) nor amount plus credited_amount (%s)",
			currency.Minor(sum), d.Amount.Decimal(), d.Amount.Plus(d.Credited()).Decimal())
	}
	apportion(recipients, d.Amount.Minor, sum)
	d.Recipients.V = recipients
	return nil
}

func readMinor(field string, sent document.Node, currency money.Currency) (int64, error) {
	if !sent.Given() {
		return 0, nil
	}
	parsed, err := money.Parse(field, sent.Text, currency)
	return parsed.Minor, err
}

// readRecipients gives a lone recipient with no amount the whole.
func readRecipients(items []document.Node, whole document.Node, currency money.Currency) (recipients []Recipient, sum int64, err error) {
	for i, item := range items {
		field, sent := fmt.Sprintf("recipients[%d].amount", i), item.Get("amount")
		if len(items) == 1 {
			sent = sent.Or(whole)
		}
		if !sent.Given() {
			return nil, 0, fault.Field(field, "is required")
		}
		r := Recipient{DisplayName: item.Get("display_name").Text, LegalName: item.Get("legal_name").Text}
		r.Key = strings.ToLower(strings.Join(strings.Fields(cmp.Or(r.LegalName, r.DisplayName)), " "))
		if r.StatedMinor, err = readMinor(field, sent, currency); err != nil {
			return nil, 0, err
		}
		recipients, sum = append(recipients, r), sum+r.StatedMinor
	}
	return recipients, sum, nil
}

// apportion shares net, which is at most sum, in proportion to what was stated. Earlier recipients
// keep the spare units.
func apportion(recipients []Recipient, net, sum int64) {
	if sum == 0 {
		return
	}
	spare := net
	for i, r := range recipients {
		high, low := bits.Mul64(uint64(r.StatedMinor), uint64(net))
		share, _ := bits.Div64(high, low, uint64(sum))
		recipients[i].NetMinor = int64(share)
		spare -= int64(share)
	}
	for i, r := range recipients {
		if spare > 0 && r.NetMinor < r.StatedMinor {
			recipients[i].NetMinor++
			spare--
		}
	}
}
