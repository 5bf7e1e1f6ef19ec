package grouppurchase

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/riverqueue/river"

	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/payments"
)

const (
	payoutLane    = "grouppurchase-payouts"
	payoutWorkers = 2
	payoutTimeout = time.Minute
)

type payoutJob struct {
	Partner  partner.ID `json:"partner"`
	Purchase uuid.UUID  `json:"purchase"`
}

func (payoutJob) Kind() string { return Name + ".payout" }

func (payoutJob) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: payoutLane} }

func (s *Service) workPayout(ctx context.Context, job *river.Job[payoutJob]) error {
	p, err := s.platform.Partners.Get(ctx, job.Args.Partner)
	if err != nil {
		return err
	}
	return s.payOut(ctx, p, job.Args.Purchase)
}

// payOut sends a purchase's payouts. It may run any number of times at once, since each payout has one key.
func (s *Service) payOut(ctx context.Context, p *partner.Partner, id uuid.UUID) error {
	// A caller who hangs up must not cut off a call that may be moving money.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), payoutTimeout)
	defer cancel()
	var (
		sending  []Payout
		currency money.Currency
	)
	failures := s.maintain(ctx, p, id, func(u *update, ctx context.Context) error {
		sending, currency = nil, u.Currency
		return u.eachPayout(ctx, func(payout *Payout) error {
			payout.State = PayoutSending
			sending = append(sending, *payout)
			return nil
		}, PayoutDue, PayoutSending)
	})
	if failures != nil {
		return failures
	}
	for _, payout := range sending {
		outcome := s.platform.Payments.PayOut(ctx, p, payout.Provider, payout.ID, currency.Minor(payout.AmountMinor))
		failures = errors.Join(failures, s.maintain(ctx, p, id, func(u *update, ctx context.Context) error {
			return u.payoutAnswered(ctx, payout.ID, outcome)
		}))
	}
	return failures
}

func (u *update) payoutAnswered(ctx context.Context, id uuid.UUID, outcome error) error {
	err := u.eachPayout(ctx, func(payout *Payout) error {
		if payout.ID != id {
			return nil
		}
		return u.recordOutcome(ctx, payout, outcome)
	}, PayoutSending)
	if err != nil {
		return err
	}
	return u.run(ctx, (*update).finishPayingOut, (*update).refundIfEmpty)
}

// recordOutcome returns an outcome that is unknown, so that the job asks again.
func (u *update) recordOutcome(ctx context.Context, payout *Payout, outcome error) error {
	refusal, refused := errors.AsType[*payments.Refusal](outcome)
	switch {
	case refused:
		payout.State, payout.Note = PayoutRefused, refusal.Reason
		u.tellAgent("payout_refused")
		return u.move(payoutRefused)
	case errors.Is(outcome, payments.ErrNoPayout):
		payout.State = PayoutManual
		u.publishAmount("payable", nil, payout.AmountMinor)
		return nil
	case outcome != nil:
		return outcome
	}
	clearing, err := u.platform.Payments.Clearing(ctx, u.tx, u.partner, payout.Provider, u.Currency)
	if err != nil {
		return err
	}
	return u.markPaid(ctx, payout, clearing)
}
