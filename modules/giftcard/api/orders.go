package api

import (
	"errors"
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/modules/giftcard"
	"potluck/platform/auth"
	"potluck/platform/input"
	"potluck/platform/server"
)

type orderBody struct {
	Amount    string         `json:"amount"`
	Transfers []transferBody `json:"transfers"`
}

func (h handler) payOrder(c *gin.Context) error {
	body, err := server.JSON(c)
	if err != nil {
		return err
	}
	tenders, err := h.decodeTenders(c, required(body, "cards"))
	if err != nil {
		return err
	}
	amount, note := required(body, "amount").Amount(tenders[0].Card.Currency), decodeNote(body)
	if err := body.Err(); err != nil {
		return err
	}
	p := auth.Partner(c)
	transfers, err := h.cards.PayOrder(c.Request.Context(), p, tenders, amount, note)
	if err != nil {
		return err
	}
	answer := orderBody{Amount: amount.Decimal()}
	for _, transfer := range transfers {
		answer.Transfers = append(answer.Transfers, presenterOf(p).transfer(transfer))
	}
	c.JSON(http.StatusCreated, answer)
	return nil
}

// decodeTenders takes each card as a code, or as an object with a code and a PIN. It returns at least one.
func (h handler) decodeTenders(c *gin.Context, list input.Value) ([]giftcard.Tender, error) {
	items := list.Items(giftcard.MostCardsPerOrder)
	if len(items) == 0 {
		list.Fail("must have at least one card")
	}
	tenders := make([]giftcard.Tender, len(items))
	for i, code := range items {
		if code.Kind() == input.Object {
			code, tenders[i].PIN = code.Get("code"), code.Get("pin").Text(longestReference)
		}
		card, err := h.cards.Identify(c.Request.Context(), auth.Partner(c), code.Required().Text(longestReference))
		if errors.Is(err, giftcard.ErrNoCard) {
			err = giftcard.ErrNoCard.Saying("%s: there is no gift card with that code", code.Path())
		}
		tenders[i].Card = card
		list.Check(err)
	}
	return tenders, list.Err()
}
