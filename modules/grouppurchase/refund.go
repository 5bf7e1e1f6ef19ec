package grouppurchase

import (
	"context"

	"potluck/platform/partner"
	"potluck/platform/payments"
)

// Refund gives back all that was captured and releases every hold. While the purchase is
// RefundRequested, it asks again for any refund that the provider refused.
func (s *Service) Refund(ctx context.Context, p *partner.Partner, id string) (Purchase, error) {
	return s.changeAndFollow(ctx, p, id, (*update).refund)
}

func (u *update) refund(ctx context.Context) error {
	if err := u.Status.check(ActionRefund); err != nil {
		return err
	}
	if len(u.holdsIn(HoldCaptured)) == 0 {
		return ErrState.Saying("No captured funds are left to refund.")
	}
	if err := u.run(ctx, (*update).recallPayouts, (*update).releaseAll, (*update).refundShares); err != nil {
		return err
	}
	return u.move(ActionRefund)
}

func (u *update) refundShares(ctx context.Context) error {
	for _, hold := range u.holdsIn(HoldCaptured) {
		if _, err := u.platform.Payments.RequestRefund(ctx, u.tx, u.partner, hold.PaymentID, nil, ""); err != nil {
			return err
		}
		if err := u.setHold(ctx, hold, HoldRefunding); err != nil {
			return err
		}
		u.requested = append(u.requested, hold.PaymentID)
	}
	return nil
}

func (u *update) refundEnded(ctx context.Context, hold *Hold, intent payments.Intent) error {
	payer := u.Member(hold.PayerID)
	if intent.Status == payments.IntentRefused {
		u.publishAmount("refund_refused", payer, intent.AmountMinor)
		u.tellAgent("refund_refused")
		return u.setHold(ctx, hold, HoldCaptured)
	}
	if err := u.setHold(ctx, hold, HoldRefunded); err != nil {
		return err
	}
	return u.record(ctx, Reverse, payer, intent.AmountMinor)
}

func (u *update) finishRefunding(context.Context) error {
	if u.Status != RefundRequested || len(u.holdsIn(HoldCaptured, HoldRefunding)) > 0 {
		return nil
	}
	u.tellAll(u.Sharing(), "refunded")
	return u.move(allRefunded)
}
