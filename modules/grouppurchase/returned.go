package grouppurchase

import (
	"context"
	"slices"

	"potluck/platform/payments"
)

// collected reports whether the purchase's money has become the merchant's, and is so still.
func (s Status) collected() bool { return s == Collected || s == MerchantPaid || s == PayoutFailed }

// returned follows a refund or a chargeback that started at the provider. Once a purchase is
// collected the merchant bears it. Before that, a share that has gone back whole must be paid again.
func (u *update) returned(ctx context.Context, hold *Hold, payment payments.Payment, amountMinor int64) error {
	if err := u.record(ctx, Reverse, u.Member(hold.PayerID), amountMinor); err != nil {
		return err
	}
	if u.Status.collected() {
		if err := u.transfer(ctx, "recall", recoverableAccount, collectedAccount, amountMinor); err != nil {
			return err
		}
	}
	switch {
	case payment.RefundedMinor < payment.CapturedMinor:
		return nil
	case u.Status == MerchCommit || u.Status == Failed:
		return u.setHold(ctx, hold, HoldReleased)
	}
	if err := u.setHold(ctx, hold, HoldRefunded); err != nil {
		return err
	}
	return u.refundIfEmpty(ctx)
}

// refundIfEmpty ends a collected purchase of which every share has gone back.
func (u *update) refundIfEmpty(ctx context.Context) error {
	if !u.Status.collected() || len(u.holdsIn(HoldCaptured)) > 0 {
		return nil
	}
	payouts, err := readPayouts(ctx, u.tx, u.partner, u.ID)
	if err != nil || slices.ContainsFunc(payouts, func(p *Payout) bool { return p.State == PayoutSending }) {
		return err
	}
	if err := u.recallPayouts(ctx); err != nil {
		return err
	}
	return u.move(ActionRefund)
}

// paid reads the payments of the shares that have been captured.
func (u *update) paid(ctx context.Context) (paid []payments.Payment, returnedMinor int64, err error) {
	for _, hold := range u.holdsIn(HoldCaptured, HoldRefunded) {
		payment, err := payments.Get(ctx, u.tx, u.partner, hold.PaymentID)
		if err != nil {
			return nil, 0, err
		}
		paid, returnedMinor = append(paid, payment), returnedMinor+payment.RefundedMinor
	}
	return paid, returnedMinor, nil
}

// undoReturns cancels what the merchant owes for single shares, ahead of a recall of the whole.
func (u *update) undoReturns(ctx context.Context) error {
	if !u.Status.collected() {
		return nil
	}
	_, returnedMinor, err := u.paid(ctx)
	if err != nil || returnedMinor == 0 {
		return err
	}
	return u.transfer(ctx, "recall", collectedAccount, recoverableAccount, returnedMinor)
}
