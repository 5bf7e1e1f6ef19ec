package grouppurchase

import (
	"context"
	"time"

	"github.com/google/uuid"

	"potluck/platform/partner"
)

// Resume is a sweep that takes up unfinished captures, refunds and payouts. Each has a job, but the
// queue waits longer after each failure, and in the end stops retrying.
// A provider's failure is left for those jobs to report, and the random order keeps one that
// always fails from starving the rest.
func (s *Service) Resume(ctx context.Context, p *partner.Partner) (*time.Time, error) {
	var payments, purchases []uuid.UUID
	err := s.platform.DB.SelectContext(ctx, &payments, `
		SELECT payment_id FROM grouppurchase.holds WHERE partner_id = $1 AND state IN ('capturing', 'refunding')
		ORDER BY random() LIMIT $2`, p.ID, rowsPerRead)
	if err != nil {
		return nil, err
	}
	s.hurry(ctx, p, payments)
	err = s.platform.DB.SelectContext(ctx, &purchases, `
		SELECT purchase_id FROM grouppurchase.payouts WHERE partner_id = $1 AND state IN ('due', 'sending')
		ORDER BY random() LIMIT $2`, p.ID, rowsPerRead)
	whilePrompt(purchases, func(id uuid.UUID) error { return s.payOut(ctx, p, id) })
	return nil, err
}

// hurry carries out payments' intents ahead of their jobs, which remain to finish whatever it does not.
func (s *Service) hurry(ctx context.Context, p *partner.Partner, payments []uuid.UUID) {
	whilePrompt(payments, func(id uuid.UUID) error {
		_, err := s.platform.Payments.Sync(ctx, p, id)
		return err
	})
}

// whilePrompt calls a provider for each id in turn, until it fails or has taken too long.
func whilePrompt(ids []uuid.UUID, call func(uuid.UUID) error) {
	const patience = 10 * time.Second
	started := time.Now()
	for _, id := range ids {
		if call(id) != nil || time.Since(started) > patience {
			return
		}
	}
}
