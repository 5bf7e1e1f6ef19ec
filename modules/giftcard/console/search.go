package console

import (
	"errors"

	"github.com/google/uuid"

	"potluck/modules/giftcard"
	"potluck/platform/ledger"
	"potluck/web/kit"
)

func (h handler) search(r *kit.Request, text string) (results []kit.Result, err error) {
	add := func(card giftcard.Card) error {
		results = append(results, kit.Result{
			Kind: "Gift card", Title: cardName(card.Identity), Detail: card.Balance().Display() + ", " + string(card.Status), Path: cardPath(card.ID),
		})
		return nil
	}
	if id := kit.ParseID(text); id != uuid.Nil {
		if card, err := h.cards.Get(r, r.Partner, id); err == nil {
			_ = add(card) // It never fails.
		} else if !errors.Is(err, giftcard.ErrNoCard) {
			return nil, err
		}
	}
	err = h.cards.Each(r, r.Partner, giftcard.Filter{Search: text, Limit: kit.MostResults}, add)
	return results, err
}

func (h handler) locate(r *kit.Request, transfer ledger.Transfer) (kit.Link, error) {
	found, err := h.cards.GetTransfer(r, r.Partner, transfer.ID)
	if errors.Is(err, ledger.ErrNoTransfer) {
		return kit.Link{}, nil
	}
	return kit.Link{Label: cardName(found.Card), Path: cardPath(found.Card.ID)}, err
}
