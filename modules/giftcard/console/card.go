package console

import (
	"strings"

	"potluck/modules/giftcard"
	"potluck/platform/ledger"
	"potluck/web/kit"
)

// The timeline of a busy card shows its latest transfers. Its statement has them all.
const mostEvents = 100

func (h handler) card(r *kit.Request) (kit.View, error) {
	card, err := h.cards.Get(r, r.Partner, r.ID("id"))
	if err != nil {
		return kit.View{}, err
	}
	events, err := h.history(r, card.Identity)
	return kit.View{
		Parent: cardsLink, Title: cardName(card.Identity), Status: status(card), Buttons: cardButtons(card),
		Blocks: []kit.Block{
			kit.Stats{
				kit.Is("Balance", kit.Money(card.Balance())),
				kit.Is("Authorized", kit.Money(card.Currency.Minor(card.HeldMinor))),
				kit.Is("Available", kit.Money(card.Available())),
			},
			kit.Split{Main: []kit.Block{kit.Timeline{Events: events}}, Side: []kit.Block{details(card)}},
		},
	}, err
}

func cardButtons(card giftcard.Card) []kit.Link {
	button := func(label, action string) kit.Link {
		return kit.Link{Label: label, Path: cardPath(card.ID) + "/" + action}
	}
	switch card.Status {
	case ledger.Open:
		return []kit.Link{
			button("Top up", "top-up"), button("Withdraw", "withdraw"), button("Freeze", "freeze"),
			button("Change dates", "dates"), button("Show the code", "code"), button("Void", "void"),
		}
	case ledger.Frozen:
		return []kit.Link{button("Thaw", "thaw"), button("Void", "void")}
	}
	return nil
}

func details(card giftcard.Card) kit.Facts {
	facts := []kit.Fact{
		kit.Is("Type", kit.Text(card.AccountType)), kit.Is("Issued", kit.Time(card.IssuedAt)),
		kit.Is("Starts", kit.Time(card.From)), kit.Is("Ends", kit.Time(card.Until)), kit.Is("Id", kit.Code(card.ID.String())),
		kit.Is("Ledger", kit.Text("Statement").To(kit.AccountPath(card.AccountName()))),
	}
	if card.BatchID != nil {
		facts = append(facts, kit.Is("Batch", kit.Text("Cards made with it").To(batchPath(cardsPath, *card.BatchID))))
	}
	return kit.Facts{Title: "Details", Facts: facts}
}

func (h handler) history(r *kit.Request, card giftcard.Identity) (events []kit.Event, err error) {
	transfers, err := h.cards.LatestTransfers(r, r.Partner, card, mostEvents)
	if err != nil {
		return nil, err
	}
	for _, transfer := range transfers {
		events = append(events, transferEvent(transfer))
	}
	if len(transfers) == mostEvents {
		events[0].Buttons = append(events[0].Buttons, kit.Link{Label: "Earlier transfers", Path: kit.AccountPath(card.AccountName())})
	}
	open, err := h.authorizationEvents(r, card)
	if err != nil {
		return nil, err
	}
	events = append(events, open...)
	err = h.cards.EachChange(r, r.Partner, card, func(change giftcard.Change) error {
		events = append(events, kit.Event{At: change.MadeAt, Title: kit.Words(change.Kind), Detail: change.Reason, Actor: change.Actor})
		return nil
	})
	return events, err
}

func transferEvent(transfer giftcard.Transfer) kit.Event {
	event := kit.Event{
		At: transfer.PostedAt, Title: kit.Words(transfer.Type()), Detail: strings.Trim(transfer.Reference+"\n"+transfer.Memo, "\n"),
		Tone: kit.Info, Actor: transfer.Actor, Amount: kit.Money(transfer.Change()), Transfer: transfer.ID,
	}
	if transfer.Credits() {
		event.Tone = kit.Success
	}
	if transfer.Refundable().Minor > 0 {
		event.Buttons = []kit.Link{{Label: "Reverse", Path: kit.Path(transfersPath, transfer.ID, "reverse")}}
	}
	return event
}
