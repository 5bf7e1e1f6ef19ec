package api

import (
	"context"
	"time"

	"github.com/gin-gonic/gin"

	"potluck/modules/giftcard"
	"potluck/platform/auth"
	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/server"
)

const (
	longestReference = 128
	longestText      = 256
	longestMessage   = 2000
)

// request is a call about one thing that the path names, with its body read.
type request[T any] struct {
	*gin.Context
	ctx     context.Context
	partner *partner.Partner
	subject T
	body    input.Value
}

// on finds the subject before it reads the body, so that an unknown one is 404 whatever was sent.
func on[T any](find func(*gin.Context) (T, error), next func(request[T]) error) gin.HandlerFunc {
	return server.Handle(func(c *gin.Context) error {
		subject, err := find(c)
		if err != nil {
			return err
		}
		body, err := server.JSON(c)
		if err != nil {
			return err
		}
		return next(request[T]{c, c.Request.Context(), auth.Partner(c), subject, body})
	})
}

type (
	cardRequest          = request[giftcard.Identity]
	transferRequest      = request[giftcard.Transfer]
	authorizationRequest = request[giftcard.Authorization]
)

func (h handler) onCard(next func(cardRequest) error) gin.HandlerFunc {
	return on(func(c *gin.Context) (giftcard.Identity, error) {
		return h.cards.Identify(c.Request.Context(), auth.Partner(c), server.Segment(c, "code"))
	}, next)
}

func (h handler) onTransfer(next func(transferRequest) error) gin.HandlerFunc {
	return on(func(c *gin.Context) (giftcard.Transfer, error) {
		return h.cards.GetTransfer(c.Request.Context(), auth.Partner(c), server.SegmentID(c, "reference"))
	}, next)
}

func (h handler) onAuthorization(next func(authorizationRequest) error) gin.HandlerFunc {
	return on(func(c *gin.Context) (giftcard.Authorization, error) {
		return h.cards.GetAuthorization(c.Request.Context(), auth.Partner(c), server.SegmentID(c, "reference"))
	}, next)
}

// required words a missing key as the original server does.
func required(body input.Value, key string) input.Value {
	value := body.Get(key)
	if value.Kind() == input.Absent {
		value.Check(&fault.Error{Kind: fault.Invalid, Field: key, Message: "Missing '" + key + "' key"})
	}
	return value.Required()
}

// instant is nil for a value that is not given.
func instant(value input.Value) *time.Time {
	if !value.Given() {
		return nil
	}
	parsed := value.Time(time.UTC)
	if !parsed.Zoned {
		value.Fail("must have a time and a time zone, as in 2030-01-31T09:00:00+01:00")
	}
	return &parsed.Time
}

func decodeNote(body input.Value) giftcard.Note {
	return giftcard.Note{
		MerchantReference: body.Get("merchant_reference").Text(longestReference),
		Description:       body.Get("description").Text(longestText),
	}
}

func decodeCharge(body input.Value, currency money.Currency) giftcard.Charge {
	return giftcard.Charge{
		Amount: required(body, "amount").Amount(currency), Note: decodeNote(body),
		PIN: body.Get("pin").Text(longestReference), AllowPartial: body.Get("allow_partial").Bool(),
	}
}

func decodeFunding(body input.Value) giftcard.Book {
	return input.Choice(body.Get("funding"), giftcard.Bank, giftcard.Unpaid)
}

func decodeDelivery(body input.Value) giftcard.Delivery {
	return giftcard.Delivery{Email: body.Get("email").Email(), Greeting: giftcard.Greeting{
		RecipientName: body.Get("recipient_name").Text(longestText),
		SenderName:    body.Get("sender_name").Text(longestText),
		Message:       body.Get("message").Text(longestMessage),
	}}
}
