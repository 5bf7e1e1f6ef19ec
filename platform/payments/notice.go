package payments

import (
	"context"
	"errors"
	"net/http"

	"github.com/google/uuid"

	"potluck/platform/actor"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

// Hear takes a provider's webhook as a hint to read the payment that it names. One about anything
// else is accepted, since the partner may use the same account for other business.
func (s *Service) Hear(ctx context.Context, p *partner.Partner, provider string, header http.Header, body []byte) error {
	if name, err := s.Resolve(p, provider); err != nil || name != provider || s.connectors[name] == nil {
		return fault.New(fault.NotFound, "This partner is not connected to that provider.")
	}
	notice, err := s.connectors[provider].Notice(ctx, p, header, body)
	if err != nil {
		return err
	}
	var named []uuid.UUID
	err = s.db.SelectContext(ctx, &named, `
		SELECT id FROM payments.payments
		WHERE partner_id = $1 AND provider = $2 AND (id = $3 OR (charge = $4 AND charge <> '')) LIMIT 1`,
		p.ID, provider, notice.Payment, notice.Charge)
	if err != nil || len(named) == 0 {
		return err
	}
	if notice.Alert != "" {
		return alert(ctx, s.db, p, named[0], notice.Alert)
	}
	_, err = s.reconcile(actor.With(ctx, actor.System), p, named[0])
	if errors.Is(err, ErrPending) || errors.Is(err, ErrBlocked) {
		return nil // Sending the notice again would change neither.
	}
	return err
}
