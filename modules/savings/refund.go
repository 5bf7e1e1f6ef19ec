package savings

import (
	"context"
	"errors"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/idempotency"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/payments"
)

// refundsAwaited is how many of a goal's refunds are carried out before answering. Jobs do the rest.
const refundsAwaited = 50

// Refund is money that was asked to go back to contributors.
type Refund struct {
	Count  int
	Amount money.Amount
	// Pending counts the refunds that a provider has not yet confirmed, and Refused those it turned down.
	Pending, Refused int
	// Refusal is a provider's reason.
	Refusal string
}

type refundIntent struct{ Payment, Intent uuid.UUID }

// refundPlan is stored under the request's key, so that a retry reports how far its refunds have come.
type refundPlan struct {
	Refund
	Awaited []refundIntent
}

// Refund gives back an amount of a settled contribution or, if that is nil, all that is left of it.
func (s *Service) Refund(ctx context.Context, p *partner.Partner, id ID, amount *money.Amount, reason string) (Refund, error) {
	return s.refund(ctx, p, func(tx *sqlx.Tx) (plan refundPlan, err error) {
		goal, c, err := lockContribution(ctx, tx, p, id)
		switch {
		case err != nil:
			return plan, err
		case c.Status != Settled:
			return plan, ErrState.Saying("The contribution is %s; only one that is Settled can be refunded.", c.Status)
		}
		if plan, err = newRefundPlan(goal); err == nil {
			err = s.planRefund(ctx, tx, p, &plan, c.PaymentID, amount, reason)
		}
		return plan, err
	})
}

// RefundGoal gives back all that is left of every settled contribution.
func (s *Service) RefundGoal(ctx context.Context, p *partner.Partner, id ID, reason string) (Refund, error) {
	return s.refund(ctx, p, func(tx *sqlx.Tx) (plan refundPlan, err error) {
		goal, err := lockGoal(ctx, tx, p, id)
		if err != nil {
			return plan, err
		}
		if plan, err = newRefundPlan(goal); err != nil {
			return plan, err
		}
		var settled []uuid.UUID
		err = tx.SelectContext(ctx, &settled, `
			SELECT payment_id FROM savings.contributions
			WHERE partner_id = $1 AND goal_id = $2 AND status = 'Settled' AND refunded < amount ORDER BY place`, p.ID, id)
		for _, payment := range settled {
			// One whose rest is already on its way back needs nothing more.
			if err := s.planRefund(ctx, tx, p, &plan, payment, nil, reason); err != nil && !errors.Is(err, payments.ErrOverRefund) {
				return plan, err
			}
		}
		return plan, err
	})
}

func newRefundPlan(goal Goal) (refundPlan, error) {
	if goal.GiftCardID != nil {
		return refundPlan{}, ErrState.Saying("The goal has been paid out as a gift card, so nothing is left to refund.")
	}
	return refundPlan{Refund: Refund{Amount: goal.Currency.Minor(0)}}, nil
}

func (s *Service) planRefund(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, plan *refundPlan, payment uuid.UUID, amount *money.Amount, reason string) error {
	intent, err := s.Payments.RequestRefund(ctx, tx, p, payment, amount, reason)
	if err != nil {
		return err
	}
	plan.Count, plan.Amount.Minor = plan.Count+1, plan.Amount.Minor+intent.AmountMinor
	if len(plan.Awaited) < refundsAwaited {
		plan.Awaited = append(plan.Awaited, refundIntent{payment, intent.ID})
	}
	return nil
}

func (s *Service) refund(ctx context.Context, p *partner.Partner, request func(*sqlx.Tx) (refundPlan, error)) (Refund, error) {
	plan, err := idempotency.Once(ctx, s.Idempotency, p, request)
	if err != nil {
		return Refund{}, err
	}
	plan.Pending = plan.Count
	for _, awaited := range plan.Awaited {
		switch intent, err := s.Payments.Await(ctx, p, awaited.Payment, awaited.Intent); {
		case err != nil:
			return Refund{}, err
		case intent.Status == payments.IntentOpen:
			return plan.Refund, nil // The jobs keep asking.
		case intent.Status == payments.IntentRefused:
			plan.Refused, plan.Refusal = plan.Refused+1, intent.Refusal
		}
		plan.Pending--
	}
	return plan.Refund, nil
}
