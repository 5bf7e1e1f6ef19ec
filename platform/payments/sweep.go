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
	day              = 24 * time.Hour
	disputeCheck     = 7 * day
	disputeWindow    = 180 * day
	paymentsPerRound = 200
	lane             = "payments"
	laneWorkers      = 4
	// These attempts span a few minutes. Sweep makes the later ones.
	jobAttempts = 5
)

// nextCheck is when to read a payment's state unasked. The wait grows with the payment's age.
func (s *Service) nextCheck(payment Payment, now time.Time) *time.Time {
	if !payment.Status.Open() {
		return s.lateCheck(payment, now)
	}
	next := now.Add(max(firstCheck, now.Sub(payment.ChangedAt)))
	quiet := payment.Reference == "" || payment.Status == Authorized
	if payment.ExpiresAt.After(now) && (quiet || payment.ExpiresAt.Before(next)) {
		return &payment.ExpiresAt
	}
	return &next
}

// lateCheck makes up for notices that never come: of refunds and disputes, and of a payer who beat a void.
func (s *Service) lateCheck(payment Payment, now time.Time) *time.Time {
	age := now.Sub(payment.ChangedAt)
	captured, refunded := payment.atProvider()
	switch {
	case s.connectors[payment.Provider] == nil || payment.Reference == "":
	case payment.DisputedMinor > 0:
		return new(now.Add(disputeCheck))
	case refunded < captured && age < disputeWindow:
		return new(now.Add(max(day, 2*age)))
	case payment.Status != Captured && age < time.Hour:
		return new(payment.ChangedAt.Add(time.Hour))
	}
	return nil
}

// Sweep reconciles the payments that are due: those whose payers never came back, holds that have run
// out, requests with no answer yet, and captures that may have gone back.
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
			_, err := s.reconcile(ctx, p, id)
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

func (syncJob) InsertOpts() river.InsertOpts {
	return river.InsertOpts{Queue: lane, MaxAttempts: jobAttempts}
}

// Schedule has the queue carry out every intent that its writer did not see through.
func (s *Service) Schedule(partners *partner.Store) {
	s.queue.Lane(lane, laneWorkers)
	jobs.Handle(s.queue, func(ctx context.Context, job *river.Job[syncJob]) error {
		p, err := partners.Get(ctx, job.Args.Partner)
		if err == nil {
			_, err = s.Sync(ctx, p, job.Args.Payment)
		}
		if errors.Is(err, ErrBlocked) {
			return river.JobCancel(err)
		}
		return err
	})
}
