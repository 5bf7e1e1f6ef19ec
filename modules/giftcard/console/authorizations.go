package console

import (
	"time"

	"github.com/google/uuid"

	"potluck/modules/giftcard"
	"potluck/web/kit"
)

const (
	authorizationsPath = "giftcard/authorizations"
	lapsingWithin      = 24 * time.Hour
)

func (h handler) attention(r *kit.Request) (concerns []kit.Concern, err error) {
	lapsing, err := h.cards.OpenAuthorizations(r, r.Partner, giftcard.AuthorizationFilter{EndingBy: r.Now().Add(lapsingWithin), Limit: kit.MostResults / 2})
	for _, a := range lapsing {
		concerns = append(concerns, kit.Concern{
			Tone: kit.Warning, Title: "An authorization of " + a.Amount.Display() + " lapses on " + a.ExpiresAt.In(r.Location()).Format("2 Jan at 15:04"),
			Detail: cardName(a.Card), Path: cardPath(a.Card.ID), Remedy: authorizationLink("Capture", a.ID, "capture"),
		})
	}
	return concerns, err
}

func authorizationLink(label string, id uuid.UUID, action string) kit.Link {
	return kit.Link{Label: label, Path: kit.Path(authorizationsPath, id, action)}
}

func (h handler) authorizationEvents(r *kit.Request, card giftcard.Identity) (events []kit.Event, err error) {
	open, err := h.cards.OpenAuthorizations(r, r.Partner, giftcard.AuthorizationFilter{Account: card.AccountID, Limit: mostEvents})
	for _, a := range open {
		events = append(events, kit.Event{
			At: a.PlacedAt, Title: "Authorized until " + a.ExpiresAt.In(r.Location()).Format("2 Jan 2006, 15:04"), Detail: a.Reference,
			Tone: kit.Warning, Actor: a.Actor, Amount: kit.Money(a.Amount),
			Buttons: []kit.Link{authorizationLink("Capture", a.ID, "capture"), authorizationLink("Release", a.ID, "release")},
		})
	}
	return events, err
}

func (h handler) capture(r *kit.Request) (kit.Form, error) {
	a, err := h.cards.GetAuthorization(r, r.Partner, r.ID("id"))
	amount := a.Amount
	return kit.Form{
		Subject: cardName(a.Card), Back: cardPath(a.Card.ID), Summary: "Redeems all or part of an authorization, and releases the rest.",
		Fields: []kit.Field{kit.Amount("amount", "Amount", &amount)},
		Submit: func(string) (kit.Outcome, error) {
			_, err := h.cards.Capture(r, r.Partner, a, &amount)
			return kit.Done("Captured %s.", amount.Display()), err
		},
	}, err
}

func (h handler) release(r *kit.Request) (kit.Form, error) {
	a, err := h.cards.GetAuthorization(r, r.Partner, r.ID("id"))
	return kit.Form{
		Subject: cardName(a.Card), Back: cardPath(a.Card.ID), Summary: "Lets the holder spend the authorized amount elsewhere.",
		Submit: func(string) (kit.Outcome, error) {
			_, err := h.cards.Release(r, r.Partner, a)
			return kit.Done("Released %s.", a.Amount.Display()), err
		},
	}, err
}
