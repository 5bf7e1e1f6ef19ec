package payments

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"

	"potluck/platform/fault"
	"potluck/platform/money"
	"potluck/platform/storedvalue"
)

// Gift is the part of a payment that a gift card pays.
//
// While a card is on a payment the provider, too, is asked only for a hold. A capture then takes the
// card's part first, because that can always be undone, and gives it back if the provider declines the rest.
type Gift struct {
	// HoldID is nil unless the payer has chosen a card.
	HoldID *uuid.UUID
	// Ending is the end of the card's code.
	Ending    string
	HeldMinor int64
	// TakenMinor has left the card. It counts in the payment's CapturedMinor once that is Captured.
	TakenMinor    int64
	RefundedMinor int64
	// TransferID is the ledger's record of this part of the capture.
	TransferID *uuid.UUID
	// ExpiresAt is when the hold runs out.
	ExpiresAt *time.Time
}

// UseWallet lets gift cards pay. It is for start-up.
func (s *Service) UseWallet(wallet storedvalue.Wallet) { s.wallet = wallet }

// GiftHeld is what the payer's gift card covers.
func (p Payment) GiftHeld() money.Amount { return p.Amount.Currency.Minor(p.Gift.HeldMinor) }

// Due is what the provider is asked for.
func (p Payment) Due() money.Amount { return p.Amount.Minus(p.GiftHeld()) }

// CapturedBy splits CapturedMinor by where it came from: GiftCard, the payment's provider, or both.
func (p Payment) CapturedBy() map[string]int64 {
	parts := map[string]int64{}
	if captured, _ := p.atProvider(); captured > 0 {
		parts[p.Provider] = captured
	}
	if p.Gift.TransferID != nil {
		parts[GiftCard] = p.Gift.TakenMinor
	}
	return parts
}

// atProvider is what was captured and what has gone back, without the gift card's part.
func (p Payment) atProvider() (capturedMinor, refundedMinor int64) {
	if p.TransferID == nil {
		return 0, 0
	}
	return p.CapturedMinor - p.Gift.TakenMinor, p.RefundedMinor - p.Gift.RefundedMinor
}

// takeGift carries out the card's part of a capture, and reports whether the provider's part should follow.
func (r *run) takeGift(ctx context.Context, intent *Intent) (proceed bool, err error) {
	err = r.service.change(ctx, r.partner, r.payment, func(u *update) error {
		gift, open := &u.after.Gift, u.open(Capture)
		proceed = open != nil && open.ID == intent.ID && u.after.Status == Authorized
		if !proceed {
			return u.hear(ctx, report{intent: intent})
		}
		if gift.TakenMinor > 0 {
			return nil
		}
		err := r.service.wallet.Take(ctx, u.tx, u.partner, *gift.HoldID, u.after.Amount.Currency.Minor(intent.GiftMinor))
		if fault.IsKind(err, fault.Refused) {
			proceed = false
			told := report{intent: intent, refusal: &Refusal{Reason: "the gift card could not be charged: " + err.Error()}}
			if u.after.Provider == GiftCard {
				told.state.Stage = StageDeclined
			}
			return u.hear(ctx, told)
		} else if err != nil {
			return err
		}
		gift.TakenMinor = intent.GiftMinor
		return u.finish(ctx)
	})
	return proceed, err
}

// coveredByGift reports whether the card has paid all of the capture that is under way, so that
// nothing is left but to end the provider's hold.
func (u *update) coveredByGift() bool {
	capture := u.open(Capture)
	return capture != nil && u.after.Status == Authorized && u.after.Gift.TakenMinor == capture.AmountMinor
}

// settleGift frees whatever a payment that has just ended holds, or has taken and not captured.
func (u *update) settleGift(ctx context.Context) error {
	gift := &u.after.Gift
	switch {
	case gift.HoldID == nil || u.after.Status.Open() || !u.before.Status.Open() || gift.TransferID != nil:
		return nil
	case gift.TakenMinor == 0:
		return u.service.wallet.Release(ctx, u.tx, u.partner, *gift.HoldID)
	}
	taken := gift.TakenMinor
	gift.TakenMinor = 0
	return u.giveBack(ctx, taken, "The rest of the payment failed")
}

func (u *update) giveBack(ctx context.Context, amountMinor int64, memo string) error {
	amount := u.after.Amount.Currency.Minor(amountMinor)
	replacement, err := u.service.wallet.GiveBack(ctx, u.tx, u.partner, *u.after.Gift.HoldID, amount, memo)
	if err != nil || replacement == "" {
		return err
	}
	return alert(ctx, u.tx, u.partner, u.after.ID, fmt.Sprintf(
		"The gift card ending in %s had expired, so %s went onto a new card ending in %s. Send that card to the payer.",
		u.after.Gift.Ending, amount, replacement))
}
