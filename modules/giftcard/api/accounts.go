package api

import (
	"context"
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/modules/giftcard"
	"potluck/platform/auth"
	"potluck/platform/input"
	"potluck/platform/ledger"
	"potluck/platform/partner"
	"potluck/platform/server"
)

func (h handler) issue(c *gin.Context) error {
	body, err := server.JSON(c)
	if err != nil {
		return err
	}
	p := auth.Partner(c)
	draft := giftcard.Draft{Terms: h.decodeTerms(p, body), PIN: input.Parse(body.Get("pin"), longestReference, giftcard.ParsePIN)}
	if delivery := body.Get("delivery"); delivery.Given() {
		draft.Delivery = new(decodeDelivery(delivery))
	}
	if err := body.Err(); err != nil {
		return err
	}
	issued, err := h.cards.Issue(c.Request.Context(), p, draft)
	if err != nil {
		return err
	}
	answer := presenterOf(p).account(issued.Card)
	answer.PageURL = issued.PageURL
	created(c, accountURL(issued.Code), answer)
	return nil
}

// decodeTerms checks the keys in the original server's order, since clients see only the first fault.
func (h handler) decodeTerms(p *partner.Partner, body input.Value) (terms giftcard.Terms) {
	terms.From = instant(required(body, "start_date"))
	terms.Until = instant(required(body, "end_date"))
	terms.Amount = required(body, "amount").Amount(giftcard.Currency.Of(p))
	if terms.Amount.Minor > 0 {
		body.Check(h.cards.CheckLoad(p, terms.Amount))
	}
	terms.AccountType = input.Choice(required(body, "account_type"), giftcard.AccountTypes.Of(p)...)
	input.Choice(body.Get("currency"), terms.Amount.Currency)
	terms.Funding, terms.Note = decodeFunding(body), decodeNote(body)
	return terms
}

func (h handler) show(c *gin.Context) error {
	p, code := auth.Partner(c), server.Segment(c, "code")
	if giftcard.Normalize(code) == giftcard.RedemptionsCode {
		return h.showRedemptions(c, p)
	}
	card, err := h.cards.Find(c.Request.Context(), p, code)
	if err != nil {
		return err
	}
	c.JSON(http.StatusOK, presenterOf(p).account(card))
	return nil
}

func (h handler) showRedemptions(c *gin.Context, p *partner.Partner) error {
	redeemed, err := h.cards.Redeemed(c.Request.Context(), p)
	if err != nil {
		return err
	}
	body := presenterOf(p).account(giftcard.Card{
		Identity: giftcard.Identity{Code: giftcard.RedemptionsCode, Currency: redeemed.Currency},
		Status:   ledger.Open, BalanceMinor: redeemed.Minor, HeldMinor: redeemed.Minor,
	})
	body.ID = ""
	c.JSON(http.StatusOK, body)
	return nil
}

func (h handler) redate(r cardRequest) error {
	window := ledger.Window{From: instant(r.body.Get("start_date")), Until: instant(r.body.Get("end_date"))}
	if window == (ledger.Window{}) {
		r.body.Fail("must have start_date, end_date or both")
	}
	return changeWith(func(ctx context.Context, p *partner.Partner, card giftcard.Identity, reason string) (giftcard.Card, error) {
		return h.cards.Redate(ctx, p, card, window, reason)
	})(r)
}

// changeWith returns the handler of an action that takes a reason and answers with the card.
func changeWith(action func(context.Context, *partner.Partner, giftcard.Identity, string) (giftcard.Card, error)) func(cardRequest) error {
	return func(r cardRequest) error {
		reason := r.body.Get("reason").Text(longestText)
		if err := r.body.Err(); err != nil {
			return err
		}
		card, err := action(r.ctx, r.partner, r.subject, reason)
		if err != nil {
			return err
		}
		r.JSON(http.StatusOK, presenterOf(r.partner).account(card))
		return nil
	}
}

type deliveryBody struct {
	PageURL string `json:"page_url"`
}

func (h handler) deliver(r cardRequest) error {
	delivery := decodeDelivery(r.body)
	if err := r.body.Err(); err != nil {
		return err
	}
	pageURL, err := h.cards.Deliver(r.ctx, r.partner, r.subject, delivery)
	if err != nil {
		return err
	}
	created(r.Context, pageURL, deliveryBody{pageURL})
	return nil
}
