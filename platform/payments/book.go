package payments

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"potluck/platform/actor"
	"potluck/platform/ledger"
)

// bookCapture credits the module with what the provider has captured and what was taken from a gift card.
func (u *update) bookCapture(ctx context.Context, state State) (err error) {
	payment := &u.after
	if due := payment.Due(); state.Captured.Currency != due.Currency || state.Captured.Minor > due.Minor || state.Captured.Minor+payment.Gift.TakenMinor == 0 {
		return ErrBlocked.Saying("The provider has captured %s for a payment of %s.", state.Captured, due)
	}
	who := actor.System
	if at := slices.IndexFunc(u.intents, func(i Intent) bool { return i.Action == Capture }); at >= 0 {
		who = u.intents[at].Actor
	}
	ctx = actor.With(ctx, who)
	payment.CapturedMinor = state.Captured.Minor + payment.Gift.TakenMinor
	if payment.Gift.TransferID, err = u.credit(ctx, GiftCard, payment.Gift.TakenMinor); err != nil {
		return err
	}
	payment.TransferID, err = u.credit(ctx, payment.Provider, state.Captured.Minor)
	return err
}

// credit returns the id of the transfer, or nil if there is nothing to move.
func (u *update) credit(ctx context.Context, provider string, amountMinor int64) (*uuid.UUID, error) {
	if amountMinor == 0 {
		return nil, nil
	}
	payment := u.after
	clearing, err := u.service.Clearing(ctx, u.tx, u.partner, provider, payment.Amount.Currency)
	if err != nil {
		return nil, err
	}
	result, err := u.service.ledger.Post(ctx, u.tx, u.partner, ledger.Move{
		From: clearing, To: payment.AccountID, Amount: payment.Amount.Currency.Minor(amountMinor), Override: true,
		Note: ledger.Note{Kind: payment.Purpose, Reference: payment.Subject},
	})
	if err != nil {
		return nil, err
	}
	return &result.Transfers[0].ID, nil
}

func (u *update) bookRefund(ctx context.Context, intent Intent) error {
	ctx, payment := actor.With(ctx, intent.Actor), &u.after
	payment.RefundedMinor += intent.AmountMinor
	note := ledger.Note{Kind: payment.Purpose + "_refund", Reference: payment.Subject, Memo: intent.Memo}
	if intent.Origin == FromChargeback {
		payment.ChargedBackMinor += intent.AmountMinor
		note.Kind = payment.Purpose + "_chargeback"
	}
	if err := u.debit(ctx, payment.TransferID, intent.AmountMinor-intent.GiftMinor, note); err != nil || intent.GiftMinor == 0 {
		return err
	}
	payment.Gift.RefundedMinor += intent.GiftMinor
	if err := u.debit(ctx, payment.Gift.TransferID, intent.GiftMinor, note); err != nil {
		return err
	}
	return u.giveBack(ctx, intent.GiftMinor, intent.Memo)
}

// debit sends back part of what credit moved, if there is anything to send.
func (u *update) debit(ctx context.Context, credited *uuid.UUID, amountMinor int64, note ledger.Note) error {
	if amountMinor == 0 {
		return nil
	}
	_, err := u.service.ledger.Post(ctx, u.tx, u.partner, ledger.Refund{
		Of: *credited, Amount: u.after.Amount.Currency.Minor(amountMinor), Note: note, Override: true,
	})
	return err
}
