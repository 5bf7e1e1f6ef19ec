package payments

import (
	"context"
	"errors"

	"github.com/google/uuid"

	"potluck/platform/fault"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/storedvalue"
)

const (
	// topUpLifetime is how long a card's money waits for the payer to pay the rest.
	topUpLifetime = day
	// leaveAttempts bounds how often a checkout is left while another tab keeps opening new ones.
	leaveAttempts = 3
)

var (
	errCheckoutOpen = fault.Coded(fault.Conflict, "checkout_open", "This payment is open in another window. Close that one, and try again.")
	errOneCard      = fault.Coded(fault.Conflict, "one_gift_card", "A payment takes one gift card. Remove the first to use another.")
)

// TakesGiftCard reports whether the payer could still put a gift card towards the payment.
func (s *Service) TakesGiftCard(ctx context.Context, p *partner.Partner, payment Payment) (bool, error) {
	if s.wallet == nil || !payment.GiftCards || payment.Status != Created {
		return false, nil
	}
	return s.wallet.Accepts(ctx, p)
}

// Tender puts a gift card towards a payment that waits for its payer, and leaves any other as it is.
// If the card is short, the payment waits on for the rest.
func (s *Service) Tender(ctx context.Context, p *partner.Partner, id uuid.UUID, claim storedvalue.Claim) (Payment, error) {
	payment, err := s.Sync(ctx, p, id)
	if err != nil || payment.Status != Created {
		return payment, err
	}
	if s.wallet == nil || !payment.GiftCards {
		return payment, fault.New(fault.Refused, "This payment cannot be made with a gift card.")
	}
	card, err := s.wallet.Present(ctx, p, claim, payment.Amount.Currency)
	if err != nil {
		return payment, err
	}
	if payment.Gift.HoldID != nil {
		return payment, s.sameCard(ctx, p, payment, card)
	}
	if card.Available.Minor == 0 {
		// A second click finds the card emptied by the first.
		if payment, err = s.Sync(ctx, p, id); err != nil || payment.Gift.HoldID != nil {
			return payment, err
		}
		return payment, ledger.ErrInsufficientFunds.Saying("There is nothing left on this card.")
	}
	if err := s.admitRest(p, payment, card.Available); err != nil {
		return payment, err
	}
	return s.reprice(ctx, p, payment, func(u *update) error {
		if u.after.Gift.HoldID != nil {
			return nil
		}
		return u.holdGift(ctx, card)
	})
}

func (s *Service) sameCard(ctx context.Context, p *partner.Partner, payment Payment, card storedvalue.Card) error {
	hold, err := ledger.GetHold(ctx, s.db, p, *payment.Gift.HoldID)
	if err == nil && hold.From != card.Account {
		return errOneCard
	}
	return err
}

// admitRest refuses a card that would leave less to pay than the provider takes.
func (s *Service) admitRest(p *partner.Partner, payment Payment, covered money.Amount) error {
	rest, connector := payment.Amount.Minus(covered), s.connectors[payment.Provider]
	if rest.Minor <= 0 || connector == nil {
		return nil
	}
	if err := connector.Admit(p, rest, ""); err != nil {
		return fault.New(fault.Refused, "This card would leave %s to pay. %s", rest.Display(), fault.From(err).Message)
	}
	return nil
}

func (u *update) holdGift(ctx context.Context, card storedvalue.Card) error {
	payment := &u.after
	hold, err := u.service.wallet.Hold(ctx, u.tx, u.partner, card, payment.Amount, payment.Subject)
	if err != nil {
		return err
	}
	if err := u.service.admitRest(u.partner, *payment, hold.Amount); err != nil {
		return err
	}
	u.dropCheckout()
	payment.Gift = Gift{HoldID: &hold.ID, Ending: card.Ending, HeldMinor: hold.Amount.Minor, ExpiresAt: &hold.ExpiresAt}
	if payment.Due().Minor > 0 {
		payment.ExpiresAt = earliest(payment.ExpiresAt, &hold.ExpiresAt, new(u.partner.Now().Add(topUpLifetime)))
		return u.finish(ctx)
	}
	payment.Provider = GiftCard
	return u.hear(ctx, report{state: State{Stage: StageAuthorized, HoldExpiresAt: hold.ExpiresAt}})
}

// RemoveGiftCard takes a short card off a payment that still waits for the rest.
func (s *Service) RemoveGiftCard(ctx context.Context, p *partner.Partner, id uuid.UUID) (Payment, error) {
	payment, err := s.Sync(ctx, p, id)
	if err != nil || payment.Status != Created || payment.Gift.HoldID == nil {
		return payment, err
	}
	return s.reprice(ctx, p, payment, func(u *update) error {
		hold := u.after.Gift.HoldID
		if hold == nil {
			return nil
		}
		if err := s.wallet.Release(ctx, u.tx, p, *hold); err != nil {
			return err
		}
		u.dropCheckout()
		u.after.Gift = Gift{}
		return u.finish(ctx)
	})
}

// reprice makes an edit that changes what is due, once the checkout for the old amount is certain to be
// dead. It makes none if the payment has been paid or ended meanwhile.
func (s *Service) reprice(ctx context.Context, p *partner.Partner, payment Payment, edit func(*update) error) (Payment, error) {
	for range leaveAttempts {
		if err := s.leave(ctx, p, payment); err != nil {
			return payment, errors.Join(ErrUnknown, err)
		}
		err := s.change(ctx, p, payment, func(u *update) error {
			payment = u.after
			switch {
			case payment.Status != Created || u.isOpen(Void):
				return nil
			case payment.Reference != "":
				return errCheckoutOpen
			}
			return edit(u)
		})
		if err == nil {
			return s.Sync(ctx, p, payment.ID)
		} else if !errors.Is(err, errCheckoutOpen) {
			return payment, err
		}
	}
	return payment, errCheckoutOpen
}

// leave voids a payment's checkout and keeps the payment. The mark comes first, so that whoever reads
// the voided checkout, even after a crash, does not take it for the payer's giving up.
func (s *Service) leave(ctx context.Context, p *partner.Partner, seen Payment) error {
	if seen.Reference == "" {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), syncTimeout)
	defer cancel()
	var marked []bool
	err := s.db.SelectContext(ctx, &marked, `
		UPDATE payments.payments SET leaving = true WHERE partner_id = $1 AND id = $2 AND status = 'created' AND reference = $3
		RETURNING leaving`, p.ID, seen.ID, seen.Reference)
	if err != nil || len(marked) == 0 {
		return err
	}
	provider, call, err := s.call(p, seen, stepKey(seen, "leave"))
	if err != nil {
		return err
	}
	state, err := provider.Void(ctx, call)
	if err != nil {
		return err
	}
	return s.record(ctx, p, seen, report{state: state})
}
