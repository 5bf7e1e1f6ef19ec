package payments

import (
	"context"
	"errors"
	"net/url"

	"github.com/google/uuid"

	"potluck/platform/fault"
	"potluck/platform/partner"
)

// ErrNoCheckout says that the provider would not or could not begin a checkout.
var ErrNoCheckout = fault.Coded(fault.Unavailable, "no_checkout",
	"The payment provider could not start this payment. You have not been charged. Please try again later.")

// Obstacle is the module's reason, if it has one, why a payment found by ByToken cannot be made at the
// moment. A payer who has already approved it at the provider meets none.
func (s *Service) Obstacle(ctx context.Context, p *partner.Partner, payment Payment) (string, error) {
	gate, gated := s.listeners[payment.Purpose].(Gate)
	if !gated || payment.Status != Created {
		return "", nil
	}
	obstacle, err := gate.Obstacle(ctx, p, payment)
	if err != nil || obstacle == "" {
		return "", err
	}
	if payment, err = s.Sync(ctx, p, payment.ID); err == nil && payment.Status != Created {
		return "", nil
	}
	return obstacle, nil
}

// Visit brings a payment up to date for a payer who has opened its link. If it is still to be
// paid, it has a checkout afterwards.
func (s *Service) Visit(ctx context.Context, p *partner.Partner, id uuid.UUID) (Payment, error) {
	payment, err := s.Sync(ctx, p, id)
	if err != nil || payment.Status != Created || payment.Reference != "" {
		return payment, err
	}
	provider, call, err := s.call(p, payment, stepKey(payment, "checkout"))
	if err != nil {
		return payment, err
	}
	checkout, err := provider.Checkout(ctx, call)
	if err != nil {
		return payment, errors.Join(ErrNoCheckout, err, s.spendAttempt(ctx, payment))
	}
	// If the payment was voided meanwhile, nobody learns of this checkout and it cannot be paid.
	if err := s.keep(ctx, p, payment, checkout); err != nil {
		return payment, err
	}
	return Get(ctx, s.db, p, id)
}

// spendAttempt gives the next visit a new key, since a provider may repeat its failure for this one.
func (s *Service) spendAttempt(ctx context.Context, seen Payment) error {
	_, err := s.db.ExecContext(ctx, `
		UPDATE payments.payments SET attempt = attempt + 1
		WHERE partner_id = $1 AND id = $2 AND attempt = $3 AND reference = ''`, seen.PartnerID, seen.ID, seen.Attempt)
	return err
}

// keep stores a checkout, unless the payment has moved on since it was seen.
func (s *Service) keep(ctx context.Context, p *partner.Partner, seen Payment, checkout Checkout) error {
	_, err := s.db.ExecContext(ctx, `
		UPDATE payments.payments SET reference = $5, checkout_url = $6, check_at = least(check_at, $7)
		WHERE partner_id = $1 AND id = $2 AND attempt = $3 AND status = 'created' AND reference = $4 AND NOT EXISTS (
			SELECT FROM payments.intents WHERE partner_id = $1 AND payment_id = $2
		)`, p.ID, seen.ID, seen.Attempt, seen.Reference, checkout.Reference, checkout.URL, p.Now().Add(firstCheck))
	return err
}

// Button returns the provider's button for a payment that is paid from Potluck's page, or nil.
func (s *Service) Button(p *partner.Partner, payment Payment) (*Button, error) {
	if payment.Status != Created {
		return nil, nil
	}
	provider, call, err := s.call(p, payment, uuid.Nil)
	embedder, embeds := provider.(Embedder)
	if err != nil || !embeds {
		return nil, err
	}
	button, err := embedder.Button(call)
	return &button, err
}

// Return brings a payment up to date for a payer who has come back from the provider with a query.
func (s *Service) Return(ctx context.Context, p *partner.Partner, id uuid.UUID, query url.Values) (Payment, error) {
	payment, err := s.Sync(ctx, p, id)
	if err != nil || payment.Status != Created {
		return payment, err
	}
	provider, call, err := s.call(p, payment, uuid.Nil)
	embedder, embeds := provider.(Embedder)
	if err != nil || !embeds {
		return payment, err
	}
	reference, err := embedder.Adopt(ctx, call, query)
	if err != nil {
		return payment, errors.Join(ErrUnknown, err)
	}
	if reference != "" {
		if err := s.keep(ctx, p, payment, Checkout{Reference: reference}); err != nil {
			return payment, err
		}
	}
	return s.Sync(ctx, p, id)
}

// GiveUp cancels a payment whose payer has left the checkout, unless it turns out to be paid.
func (s *Service) GiveUp(ctx context.Context, p *partner.Partner, id uuid.UUID) (Payment, error) {
	payment, err := s.Sync(ctx, p, id)
	if err != nil || payment.Status != Created {
		return payment, err
	}
	err = s.change(ctx, p, payment, func(u *update) error {
		if u.after.Status != Created {
			return nil
		}
		return s.RequestVoid(ctx, u.tx, p, id)
	})
	if err != nil {
		return payment, err
	}
	return s.Sync(ctx, p, id)
}
