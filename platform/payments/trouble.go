package payments

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"
	"go.uber.org/zap"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

const (
	firstRetry = time.Minute
	// listAfter keeps a provider's short outage off the admin's list.
	listAfter = time.Hour
	// Patience is how long a payment that cannot be settled is tried again.
	Patience = 14 * day
)

// Stuck is a payment that reconciliation could not settle.
type Stuck struct {
	Payment
	// Reason is safe to show to an admin.
	Reason string
	// NextCheck is nil once Potluck has stopped asking by itself.
	NextCheck *time.Time
}

// Stuck lists, oldest first, up to limit of the partner's payments that need an admin: those on which
// reconciliation has given up or has been failing for an hour. The list starts after the payment with
// the given id, or at the beginning for uuid.Nil.
func (s *Service) Stuck(ctx context.Context, p *partner.Partner, after uuid.UUID, limit int) (stuck []Stuck, err error) {
	err = s.db.SelectContext(ctx, &stuck, `
		SELECT `+columns+`, trim(alert || ' ' || trouble) AS reason, CASE WHEN trouble <> '' THEN check_at END AS next_check
		FROM payments.payments
		WHERE partner_id = $1 AND id > $2 AND (trouble <> '' OR alert <> '')
		  AND (alert <> '' OR check_at IS NULL OR troubled_since <= $3)
		ORDER BY id LIMIT $4`, p.ID, after, p.Now().Add(-listAfter), limit)
	return stuck, err
}

// Retry asks the provider about a payment again, and takes it off the Stuck list if that settles it.
// Otherwise its error says why not.
func (s *Service) Retry(ctx context.Context, p *partner.Partner, id uuid.UUID) (Payment, error) {
	if err := alert(ctx, s.db, p, id, ""); err != nil {
		return Payment{}, err
	}
	payment, err := s.reconcile(ctx, p, id)
	if errors.Is(err, ErrUnknown) {
		var reason string
		if err := s.db.GetContext(ctx, &reason, `SELECT trouble FROM payments.payments WHERE partner_id = $1 AND id = $2`, p.ID, id); err != nil {
			return payment, err
		}
		return payment, ErrUnknown.Saying("The payment is still not settled. %s", reason)
	}
	return payment, err
}

// noteTrouble keeps the cause and sets the next attempt. The wait doubles, up to a day.
func (s *Service) noteTrouble(ctx context.Context, p *partner.Partner, payment Payment, cause error) error {
	now, since := p.Now(), p.Now()
	if payment.TroubledSince != nil {
		since = *payment.TroubledSince
	}
	if !errors.Is(cause, ErrPending) {
		s.log.Warn("payment not settled", zap.String("partner", p.Name), zap.Stringer("payment", payment.ID), zap.Error(cause))
	}
	var next *time.Time
	if lasted := now.Sub(since); lasted < Patience && !errors.Is(cause, ErrBlocked) {
		next = new(now.Add(min(max(firstRetry, lasted), day)))
	}
	_, err := s.db.ExecContext(ctx, `
		UPDATE payments.payments SET trouble = $3, troubled_since = $4, check_at = $5 WHERE partner_id = $1 AND id = $2`,
		p.ID, payment.ID, explain(cause), since, next)
	return err
}

// noteSettled leaves alone a payment that has moved on since it was seen, or has new work.
func (s *Service) noteSettled(ctx context.Context, p *partner.Partner, seen Payment) error {
	_, err := s.db.ExecContext(ctx, `
		UPDATE payments.payments SET trouble = '', troubled_since = NULL, check_at = $5
		WHERE partner_id = $1 AND id = $2 AND status = $3 AND reference = $4 AND NOT EXISTS (
			SELECT FROM payments.intents WHERE partner_id = $1 AND payment_id = $2 AND status = 'open'
		)`, p.ID, seen.ID, seen.Status, seen.Reference, s.nextCheck(seen, p.Now()))
	return err
}

func alert(ctx context.Context, q database.Querier, p *partner.Partner, id uuid.UUID, text string) error {
	_, err := q.ExecContext(ctx, `UPDATE payments.payments SET alert = $3 WHERE partner_id = $1 AND id = $2`, p.ID, id, text)
	return err
}

// explain words a failure for an admin.
func explain(err error) string {
	if refusal, refused := errors.AsType[*Refusal](err); refused {
		return "The provider refused: " + refusal.Reason
	}
	return fault.From(err).Message
}
