package console

import (
	"time"

	"potluck/modules/giftcard"
	"potluck/platform/ledger"
	"potluck/web/kit"
)

// onCard loads the card that an action's path names.
func (h handler) onCard(describe func(*kit.Request, giftcard.Card) kit.Form) func(*kit.Request) (kit.Form, error) {
	return func(r *kit.Request) (kit.Form, error) {
		card, err := h.cards.Get(r, r.Partner, r.ID("id"))
		if err != nil {
			return kit.Form{}, err
		}
		form := describe(r, card)
		form.Subject, form.Back = cardName(card.Identity), cardPath(card.ID)
		return form, nil
	}
}

func (h handler) topUp(r *kit.Request, card giftcard.Card) kit.Form {
	adjustment := giftcard.Adjustment{Amount: card.Currency.Minor(0)}
	return kit.Form{
		Summary: "Adds to the " + card.Balance().Display() + " that the card holds.",
		Fields:  []kit.Field{kit.Amount("amount", "Amount", &adjustment.Amount), fundingField(&adjustment.Funding)},
		Submit: func(reason string) (kit.Outcome, error) {
			adjustment.Description = reason
			_, err := h.cards.TopUp(r, r.Partner, card.Identity, adjustment)
			return kit.Done("Added %s.", adjustment.Amount.Display()), err
		},
	}
}

func (h handler) withdraw(r *kit.Request, card giftcard.Card) kit.Form {
	adjustment := giftcard.Adjustment{Amount: card.Currency.Minor(0)}
	return kit.Form{
		Summary: "Takes money off the card without counting it as spent. " + card.Available().Display() + " is available.",
		Fields: []kit.Field{
			kit.Amount("amount", "Amount", &adjustment.Amount),
			kit.Choice("funding", "Paid back to the holder", &adjustment.Funding,
				kit.Option{Value: string(giftcard.Bank), Label: "Yes, through the bank"}, kit.Option{Value: string(giftcard.Unpaid), Label: "No"}),
		},
		Submit: func(reason string) (kit.Outcome, error) {
			adjustment.Description = reason
			_, err := h.cards.Withdraw(r, r.Partner, card.Identity, adjustment)
			return kit.Done("Withdrew %s.", adjustment.Amount.Display()), err
		},
	}
}

func (h handler) freeze(r *kit.Request, card giftcard.Card) kit.Form {
	return kit.Form{Summary: "Stops all use of the card until it is thawed.", Submit: func(reason string) (kit.Outcome, error) {
		_, err := h.cards.Freeze(r, r.Partner, card.Identity, reason)
		return kit.Done("The card is frozen."), err
	}}
}

func (h handler) thaw(r *kit.Request, card giftcard.Card) kit.Form {
	return kit.Form{Summary: "Lets the card be used again.", Submit: func(reason string) (kit.Outcome, error) {
		_, err := h.cards.Thaw(r, r.Partner, card.Identity, reason)
		return kit.Done("The card can be used again."), err
	}}
}

func (h handler) redate(r *kit.Request, card giftcard.Card) kit.Form {
	var starts, ends time.Time
	return kit.Form{
		Summary: "A date that is left blank stays as it is.",
		Blocks:  []kit.Block{kit.Facts{Facts: []kit.Fact{kit.Is("Starts", kit.Time(card.From)), kit.Is("Ends", kit.Time(card.Until))}}},
		Fields:  []kit.Field{kit.Day("start_date", "New first day", &starts).Optional(), kit.DayEnd("end_date", "New last day", &ends).Optional()},
		Submit: func(reason string) (kit.Outcome, error) {
			_, err := h.cards.Redate(r, r.Partner, card.Identity, ledger.Window{From: kit.IfSet(starts), Until: kit.IfSet(ends)}, reason)
			return kit.Done("The card's dates are saved."), err
		},
	}
}

func (handler) reveal(_ *kit.Request, card giftcard.Card) kit.Form {
	return kit.Form{Summary: "Whoever has the code can spend the card.", Submit: func(string) (kit.Outcome, error) {
		return kit.Done("The audit log notes that you saw the code.").Showing("Code", card.Code).Showing("PIN", card.PIN), nil
	}}
}

func (h handler) void(r *kit.Request, card giftcard.Card) kit.Form {
	return kit.Form{
		Summary: "Closes an unspent card for good, and sends its " + card.Balance().Display() + " back to where it came from.",
		Submit: func(reason string) (kit.Outcome, error) {
			_, err := h.cards.Void(r, r.Partner, card.Identity, reason)
			return kit.Done("The card is void."), err
		},
	}
}

func (h handler) reverse(r *kit.Request) (kit.Form, error) {
	redemption, err := h.cards.GetTransfer(r, r.Partner, r.ID("id"))
	if err != nil {
		return kit.Form{}, err
	}
	return kit.Form{
		Subject: cardName(redemption.Card), Back: cardPath(redemption.Card.ID), Summary: "Puts what is left of a redemption back on the card.",
		Blocks: []kit.Block{kit.Facts{Facts: []kit.Fact{
			kit.Is("Redeemed", kit.Time(redemption.PostedAt)), kit.Is("Reference", kit.Text(redemption.Reference)),
			kit.Is("Amount", kit.Money(redemption.Amount)), kit.Is("Left to give back", kit.Money(redemption.Refundable())),
		}}},
		Submit: func(reason string) (kit.Outcome, error) {
			reversal, err := h.cards.Reverse(r, r.Partner, redemption, giftcard.Note{Description: reason})
			if err != nil {
				return kit.Outcome{}, err
			}
			return kit.Done("Put %s back on the card.", reversal.Amount.Display()), nil
		},
	}, nil
}
