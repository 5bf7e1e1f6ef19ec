package api

import (
	"context"
	"net/http"

	"potluck/modules/giftcard"
	"potluck/platform/partner"
)

// move answers with the transfer that action makes, unless the body had a fault.
func (r request[T]) move(action func() (giftcard.Transfer, error)) error {
	if err := r.body.Err(); err != nil {
		return err
	}
	transfer, err := action()
	if err != nil {
		return err
	}
	created(r.Context, transferURL(transfer), presenterOf(r.partner).transfer(transfer))
	return nil
}

func (h handler) redeem(r cardRequest) error {
	charge := decodeCharge(r.body, r.subject.Currency)
	return r.move(func() (giftcard.Transfer, error) { return h.cards.Redeem(r.ctx, r.partner, r.subject, charge) })
}

func (h handler) refundToCard(r cardRequest) error {
	amount, note := required(r.body, "amount").Amount(r.subject.Currency), decodeNote(r.body)
	return r.move(func() (giftcard.Transfer, error) {
		return h.cards.RefundToCard(r.ctx, r.partner, r.subject, amount, note)
	})
}

func adjustWith(action func(context.Context, *partner.Partner, giftcard.Identity, giftcard.Adjustment) (giftcard.Transfer, error)) func(cardRequest) error {
	return func(r cardRequest) error {
		adjustment := giftcard.Adjustment{
			Amount: required(r.body, "amount").Amount(r.subject.Currency), Funding: decodeFunding(r.body), Note: decodeNote(r.body),
		}
		return r.move(func() (giftcard.Transfer, error) { return action(r.ctx, r.partner, r.subject, adjustment) })
	}
}

func showTransfer(r transferRequest) error {
	r.JSON(http.StatusOK, presenterOf(r.partner).transfer(r.subject))
	return nil
}

func (h handler) refund(r transferRequest) error {
	amount, note := required(r.body, "amount").Amount(r.subject.Amount.Currency), decodeNote(r.body)
	return r.move(func() (giftcard.Transfer, error) { return h.cards.Refund(r.ctx, r.partner, r.subject, amount, note) })
}

func (h handler) reverse(r transferRequest) error {
	note := decodeNote(r.body)
	return r.move(func() (giftcard.Transfer, error) { return h.cards.Reverse(r.ctx, r.partner, r.subject, note) })
}
