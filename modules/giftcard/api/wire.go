package api

import (
	"net/http"
	"net/url"
	"time"

	"github.com/gin-gonic/gin"

	"potluck/modules/giftcard"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Python writes UTC as +00:00, and some clients cannot read Z.
const (
	isoLayout        = "2006-01-02T15:04:05-07:00"
	documentedLayout = "2006-01-02 15:04:05-07:00"
)

var statusNames = map[ledger.Status]string{ledger.Open: "Open", ledger.Frozen: "Frozen", ledger.Closed: "Closed"}

// presenter writes bodies in a partner's dialect.
type presenter struct{ oscar bool }

func presenterOf(p *partner.Partner) presenter {
	return presenter{giftcard.DialectSetting.Of(p) == giftcard.Oscar}
}

func (p presenter) date(instant *time.Time) *string {
	switch {
	case instant == nil:
		return nil
	case p.oscar:
		return new(instant.UTC().Format(isoLayout))
	}
	return new(instant.Format(time.DateOnly))
}

func (p presenter) datetime(instant time.Time) string {
	if p.oscar {
		return instant.UTC().Format(isoLayout)
	}
	return instant.UTC().Format(documentedLayout)
}

func accountURL(code string) string { return accountsPath + "/" + url.PathEscape(code) + "/" }

func orNull(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

func created[T any](c *gin.Context, location string, body T) {
	c.Header("Location", location)
	c.JSON(http.StatusCreated, body)
}

type accountBody struct {
	Code           string  `json:"code"`
	StartDate      *string `json:"start_date"`
	EndDate        *string `json:"end_date"`
	Status         string  `json:"status"`
	Balance        string  `json:"balance"`
	RedemptionsURL string  `json:"redemptions_url"`
	RefundsURL     string  `json:"refunds_url"`

	ID          string         `json:"id,omitempty"`
	Available   string         `json:"available"`
	Currency    money.Currency `json:"currency"`
	AccountType string         `json:"account_type,omitempty"`
	HasPIN      bool           `json:"has_pin"`
	PageURL     string         `json:"page_url,omitempty"`
}

func (p presenter) account(card giftcard.Card) accountBody {
	self := accountURL(card.Code)
	return accountBody{
		Code: card.Code, StartDate: p.date(card.From), EndDate: p.date(card.Until), Status: statusNames[card.Status],
		Balance: card.Balance().Decimal(), RedemptionsURL: self + "redemptions/", RefundsURL: self + "refunds/",
		ID: card.ID.String(), Available: card.Available().Decimal(), Currency: card.Currency, AccountType: card.AccountType,
		HasPIN: card.PIN != "",
	}
}

type transferBody struct {
	Reference         string  `json:"reference"`
	SourceCode        *string `json:"source_code"`
	SourceName        *string `json:"source_name"`
	SourceURL         *string `json:"source_url"`
	DestinationCode   *string `json:"destination_code"`
	DestinationName   *string `json:"destination_name"`
	DestinationURL    *string `json:"destination_url"`
	Amount            string  `json:"amount"`
	AvailableToRefund string  `json:"available_to_refund"`
	Datetime          string  `json:"datetime"`
	MerchantReference *string `json:"merchant_reference"`
	Description       *string `json:"description"`
	ReverseURL        string  `json:"reverse_url"`
	RefundsURL        string  `json:"refunds_url"`

	Type giftcard.Type `json:"type"`
}

type side struct{ code, name, url *string }

func transferURL(transfer giftcard.Transfer) string {
	return transfersPath + "/" + giftcard.Reference(transfer.ID) + "/"
}

// transfer shows the card as the destination in the documented dialect, whichever way the money went.
func (p presenter) transfer(t giftcard.Transfer) transferBody {
	source, destination := side{name: new(t.Book.Title())}, side{code: &t.Card.Code, url: new(accountURL(t.Card.Code))}
	switch {
	case !p.oscar && t.Book == giftcard.Redemptions:
		source.code, source.url = new(giftcard.RedemptionsCode), new(accountURL(giftcard.RedemptionsCode))
	case p.oscar && !t.Credits():
		source, destination = destination, source
	}
	self := transferURL(t)
	return transferBody{
		Reference:  giftcard.Reference(t.ID),
		SourceCode: source.code, SourceName: source.name, SourceURL: source.url,
		DestinationCode: destination.code, DestinationName: destination.name, DestinationURL: destination.url,
		Amount: t.Amount.Decimal(), AvailableToRefund: t.Refundable().Decimal(), Datetime: p.datetime(t.PostedAt),
		MerchantReference: orNull(t.Reference), Description: orNull(t.Memo),
		ReverseURL: self + "reverse/", RefundsURL: self + "refunds/", Type: t.Type(),
	}
}
