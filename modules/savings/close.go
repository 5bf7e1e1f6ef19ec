package savings

import (
	"context"
	"errors"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/idempotency"
	"potluck/platform/partner"
	"potluck/platform/payments"
)

const cancellationsPerCommit = 200

// Close ends a goal now. Its open contributions are canceled, and a gift card goal becomes its card.
func (s *Service) Close(ctx context.Context, p *partner.Partner, id ID) error {
	_, err := idempotency.Once(ctx, s.Idempotency, p, func(tx *sqlx.Tx) (ID, error) {
		goal, err := living(lockGoal(ctx, tx, p, id))
		if err == nil && goal.ClosedAt == nil {
			err = markClosed(ctx, tx, p, goal, "closed")
		}
		return id, err
	})
	if err != nil {
		return err
	}
	return s.windUp(ctx, p, id)
}

// Delete hides a goal for good and cancels its open contributions. The ledger keeps its history.
func (s *Service) Delete(ctx context.Context, p *partner.Partner, id ID) error {
	err := database.Transact(ctx, s.DB, func(tx *sqlx.Tx) error {
		goal, err := living(lockGoal(ctx, tx, p, id))
		if err != nil {
			return err
		}
		if goal.AsGiftCard && goal.BalanceMinor > 0 {
			return ErrState.Saying("The goal holds %s for a gift card. Close it or refund it first.", goal.Currency.Minor(goal.BalanceMinor))
		}
		goal.Deleted = true
		return markClosed(ctx, tx, p, goal, "deleted")
	})
	if err != nil {
		return err
	}
	return s.windUp(ctx, p, id)
}

func markClosed(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, goal Goal, event string) error {
	_, err := tx.ExecContext(ctx, `
		UPDATE savings.goals SET closed_at = coalesce(closed_at, $3), deleted = $4, winding_up = true, version = version + 1
		WHERE partner_id = $1 AND id = $2`, p.ID, goal.ID, p.Now(), goal.Deleted)
	if err != nil {
		return err
	}
	return announceGoal(ctx, tx, p, event, goal)
}

// windUp finishes what closing began, as far as providers answer. Sweep repeats it until it is done.
func (s *Service) windUp(ctx context.Context, p *partner.Partner, id ID) error {
	for after, more := int64(0), true; more; {
		open, err := database.TransactValue(ctx, s.DB, func(tx *sqlx.Tx) ([]openPayment, error) { return s.voidSome(ctx, tx, p, id, after) })
		if err != nil {
			return err
		}
		for _, payment := range open {
			if _, err := s.Payments.Sync(ctx, p, payment.PaymentID); err != nil && !errors.Is(err, payments.ErrUnknown) {
				return err
			}
			after = payment.Place
		}
		more = len(open) == cancellationsPerCommit
	}
	return database.Transact(ctx, s.DB, func(tx *sqlx.Tx) error { return s.finish(ctx, tx, p, id) })
}

type openPayment struct {
	PaymentID uuid.UUID
	Place     int64
}

func (s *Service) voidSome(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id ID, after int64) (open []openPayment, err error) {
	if _, err := lockGoal(ctx, tx, p, id); err != nil {
		return nil, err
	}
	err = tx.SelectContext(ctx, &open, `
		SELECT payment_id, place FROM savings.contributions
		WHERE partner_id = $1 AND goal_id = $2 AND place > $3 AND status IN ('Submitted', 'Pending', 'Authorized')
		ORDER BY place LIMIT $4`, p.ID, id, after, cancellationsPerCommit)
	for _, payment := range open {
		// One that is already being captured is left to settle.
		if err := s.Payments.RequestVoid(ctx, tx, p, payment.PaymentID); err != nil && !errors.Is(err, payments.ErrState) {
			return nil, err
		}
	}
	return open, err
}

// finish pays a gift card goal out, once no capture or refund that could change its total is under way.
func (s *Service) finish(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id ID) error {
	goal, err := lockGoal(ctx, tx, p, id)
	if err != nil || !goal.WindingUp {
		return err
	}
	if goal.AsGiftCard && !goal.Deleted {
		if unsettled, err := payments.Unsettled(ctx, tx, p, goal.AccountID); err != nil || unsettled || s.Issuer == nil {
			return err
		}
		if err := s.payOut(ctx, tx, p, goal); err != nil {
			return err
		}
	}
	_, err = tx.ExecContext(ctx, `UPDATE savings.goals SET winding_up = false WHERE partner_id = $1 AND id = $2`, p.ID, id)
	return err
}
