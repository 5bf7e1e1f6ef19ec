package giftcard

import (
	"cmp"
	"strings"
	"time"

	"potluck/platform/input"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/sheet"
)

// ImportColumns are the columns that Import reads. An export has them too.
var ImportColumns = []sheet.Column{
	{Name: "code", Aliases: []string{"card code", "card number", "card", "gift card", "gift card code"}, Required: true},
	{Name: "balance", Aliases: []string{"current balance", "remaining balance"}, Required: true},
	{Name: "currency"},
	{Name: "start_date", Aliases: []string{"start", "starts", "valid from"}},
	{Name: "end_date", Aliases: []string{"end", "ends", "expires", "expiry", "expiry date", "expiration", "expiration date", "valid until"}},
	{Name: "account_type", Aliases: []string{"type"}},
	{Name: "status"},
	{Name: "pin"},
}

func (s *Service) readCard(p *partner.Partner, row sheet.Row) (Card, error) {
	code, codeErr := readCode(row)
	balance, balanceErr := s.readBalance(row, Currency.Of(p))
	window, windowErr := readWindow(row, partner.TimeZone.Of(p))
	accountType, typeErr := readChoice(row, "account_type", AccountTypes.Of(p)...)
	status, statusErr := readChoice(row, "status", ledger.Open, ledger.Frozen, ledger.Closed)
	pin, pinErr := readPIN(row)
	if err := cmp.Or(codeErr, balanceErr, windowErr, typeErr, statusErr, pinErr); err != nil {
		return Card{}, err
	}
	if status == ledger.Closed && balance.Minor > 0 {
		return Card{}, row.Fault("status", "a closed card cannot have a balance")
	}
	card := Terms{Window: window, Amount: balance, AccountType: accountType}.card(code, pin)
	card.Status = status
	return card, nil
}

func readCode(row sheet.Row) (string, error) {
	code, err := row.Identifier("code")
	if complaint := codeComplaint(code); err == nil && complaint != "" {
		return "", row.Fault("code", "%s", complaint)
	}
	return code, err
}

func (s *Service) readBalance(row sheet.Row, currency money.Currency) (money.Amount, error) {
	if _, err := readChoice(row, "currency", currency); err != nil {
		return money.Amount{}, row.Fault("currency", "is not %s, the currency that giftcard.currency sets", currency)
	}
	text, err := row.Decimal("balance")
	if err != nil {
		return money.Amount{}, err
	}
	balance, err := money.Parse("", text, currency)
	if err == nil && balance.Minor > 0 {
		err = s.Ledger.CheckAmount(balance)
	}
	return balance, inCell(row, "balance", err)
}

func readWindow(row sheet.Row, location *time.Location) (window ledger.Window, err error) {
	if row.Has("start_date") {
		start, _, err := row.Time("start_date", location)
		if err != nil {
			return window, err
		}
		window.From = &start
	}
	if row.Has("end_date") {
		end, dateOnly, err := row.Time("end_date", location)
		if err != nil {
			return window, err
		}
		// A card that is good until a date can be spent on it. The last second keeps that date on show.
		if dateOnly {
			end = time.Date(end.Year(), end.Month(), end.Day(), 23, 59, 59, 0, location)
		}
		window.Until = &end
	}
	if checkWindow(window) != nil {
		return window, row.Fault("start_date", "is after the end date")
	}
	return window, nil
}

// readChoice takes the first option for an empty cell.
func readChoice[T ~string](row sheet.Row, column string, options ...T) (T, error) {
	choice, err := input.ParseChoice("", cmp.Or(row.Text(column), string(options[0])), options...)
	return choice, inCell(row, column, err)
}

func readPIN(row sheet.Row) (string, error) {
	if !row.Has("pin") {
		return "", nil
	}
	pin, err := ParsePIN("", row.Text("pin"))
	return pin, inCell(row, "pin", err)
}

// inCell places the error of a parser that was given no field name.
func inCell(row sheet.Row, column string, err error) error {
	if err == nil {
		return nil
	}
	return row.Fault(column, "%s", strings.TrimPrefix(err.Error(), ": "))
}
