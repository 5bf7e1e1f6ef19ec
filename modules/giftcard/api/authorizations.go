package api

import (
	"net/http"
	"time"

	"potluck/modules/giftcard"
	"potluck/platform/ledger"
	"potluck/platform/money"
)

var authorizationStatuses = map[ledger.HoldStatus]string{
	ledger.HoldOpen: "Open", ledger.HoldPosted: "Captured", ledger.HoldVoided: "Voided", ledger.HoldExpired: "Expired",
}

type authorizationBody struct {
	Reference         string  `json:"reference"`
	AccountCode       string  `json:"account_code"`
	Amount            string  `json:"amount"`
	Status            string  `json:"status"`
	Datetime          string  `json:"datetime"`
	ExpiresAt         string  `json:"expires_at"`
	MerchantReference *string `json:"merchant_reference"`
	CaptureURL        string  `json:"capture_url"`
	VoidURL           string  `json:"void_url"`
	TransferURL       *string `json:"transfer_url"`
}

func authorizationURL(a giftcard.Authorization) string {
	return authorizationsPath + "/" + giftcard.Reference(a.ID) + "/"
}

func (p presenter) authorization(a giftcard.Authorization) authorizationBody {
	body := authorizationBody{
		Reference: giftcard.Reference(a.ID), AccountCode: a.Card.Code, Amount: a.Amount.Decimal(), Status: authorizationStatuses[a.Status],
		Datetime: p.datetime(a.PlacedAt), ExpiresAt: p.datetime(a.ExpiresAt), MerchantReference: orNull(a.Reference),
		CaptureURL: authorizationURL(a) + "capture/", VoidURL: authorizationURL(a) + "void/",
	}
	if a.TransferID != nil {
		body.TransferURL = new(transfersPath + "/" + giftcard.Reference(*a.TransferID) + "/")
	}
	return body
}

func (h handler) authorize(r cardRequest) error {
	charge := decodeCharge(r.body, r.subject.Currency)
	var expiresAt time.Time
	if given := instant(r.body.Get("expires_at")); given != nil {
		expiresAt = *given
	}
	if err := r.body.Err(); err != nil {
		return err
	}
	authorization, err := h.cards.Authorize(r.ctx, r.partner, r.subject, charge, expiresAt)
	if err != nil {
		return err
	}
	created(r.Context, authorizationURL(authorization), presenterOf(r.partner).authorization(authorization))
	return nil
}

func showAuthorization(r authorizationRequest) error {
	r.JSON(http.StatusOK, presenterOf(r.partner).authorization(r.subject))
	return nil
}

func (h handler) capture(r authorizationRequest) error {
	var amount *money.Amount
	if given := r.body.Get("amount"); given.Given() {
		amount = new(given.Amount(r.subject.Amount.Currency))
	}
	return r.move(func() (giftcard.Transfer, error) { return h.cards.Capture(r.ctx, r.partner, r.subject, amount) })
}

func (h handler) release(r authorizationRequest) (err error) {
	if r.subject, err = h.cards.Release(r.ctx, r.partner, r.subject); err != nil {
		return err
	}
	return showAuthorization(r)
}
