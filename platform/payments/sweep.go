package payments

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/lib/pq"
	"github.com/riverqueue/river"

	"potluck/platform/jobs"
	"potluck/platform/partner"
)

const (
	firstCheck       = 15 * time.Minute
	paymentsPerRound = 200
	lane             = "payments"
	laneWorkers      = 4
)

// nextCheck is when to read a payment's state unasked. The wait doubles with the payment's age.
func nextCheck(payment Payment, now time.Time) *time.Time {
	if !payment.Status.Open() {
		return nil
	}
	next := now.Add(max(firstCheck, now.Sub(payment.CreatedAt)))
	quiet := payment.Reference == "" || payment.Status == Authorized
	if payment.ExpiresAt.After(now) && (quiet || payment.ExpiresAt.Before(next)) {
		return &payment.ExpiresAt
	}
	return &next
}

// Sweep settles or expires the payments whose payers never came back, and the holds that have run out.
func (s *Service) Sweep(ctx context.Context, p *partner.Partner) (next *time.Time, failures error) {
	purposes := pq.StringArray(slices.Collect(maps.Keys(s.listeners)))
	for {
		// Putting the check off first keeps a payment that cannot be read from blocking the rest.
		var due []uuid.UUID
		err := s.db.SelectContext(ctx, &due, `
			UPDATE payments.payments SET check_at = $4
			WHERE partner_id = $1 AND id = ANY (ARRAY(
				SELECT id FROM payments.payments WHERE partner_id = $1 AND check_at <= $2 AND purpose = ANY ($3)
				ORDER BY check_at LIMIT $5
			))
			RETURNING id`, p.ID, p.Now(), purposes, p.Now().Add(firstCheck), paymentsPerRound)
		for _, id := range due {
			_, err := s.Sync(ctx, p, id)
			failures = errors.Join(failures, err)
		}
		if err != nil || len(due) < paymentsPerRound {
			failures = errors.Join(failures, err)
			break
		}
	}
	err := s.db.GetContext(ctx, &next, `
		SELECT min(check_at) FROM payments.payments WHERE partner_id = $1 AND purpose = ANY ($2)`, p.ID, purposes)
	return next, errors.Join(failures, err)
}

type syncJob struct {
	Partner partner.ID `json:"partner"`
	Payment uuid.UUID  `json:"payment"`
}

func (syncJob) Kind() string { return "payments.sync" }

func (syncJob) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: lane} }

// Schedule has the queue carry out every intent that its writer did not see through.
func (s *Service) Schedule(partners *partner.Store) {
	s.queue.Lane(lane, laneWorkers)
	jobs.Handle(s.queue, func(ctx context.Context, job *river.Job[syncJob]) error {
		p, err := partners.Get(ctx, job.Args.Partner)
		if err == nil {
			_, err = s.Sync(ctx, p, job.Args.Payment)
		}
		return err
	})
}
