package payments

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/google/uuid"

	"potluck/platform/fault"
	"potluck/platform/partner"
)

const syncTimeout = time.Minute

// ErrUnknown says that the provider has not yet told the outcome of a request. A job keeps asking.
var ErrUnknown = &fault.Error{
	Kind: fault.Unavailable, Code: "payment_unknown", RetryAfter: 5 * time.Second,
	Message: "The payment provider has not answered yet. The payment will be settled as soon as it does.",
}

// report is what one call to the provider brought back.
type report struct {
	state State
	// intent is the one that the call was for, if any.
	intent  *Intent
	refusal *Refusal
}

// Sync carries out a payment's open intents, reads the provider's state and records it. It may run
// any number of times at once. It must not be called inside a transaction.
func (s *Service) Sync(ctx context.Context, p *partner.Partner, id uuid.UUID) (Payment, error) {
	// A payer who closes the tab must not cut off a call that may be moving money.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), syncTimeout)
	defer cancel()
	var tried []uuid.UUID
	for read := false; ; {
		payment, intent, err := s.nextIntent(ctx, p, id)
		var told report
		switch {
		case err != nil:
			return Payment{}, err
		case intent != nil && slices.Contains(tried, intent.ID):
			return payment, ErrUnknown
		case intent != nil:
			tried = append(tried, intent.ID)
			told, err = s.carryOut(ctx, p, payment, intent)
			read = told.refusal == nil
		case read || !payment.Status.Open():
			return payment, nil
		default:
			told.state, err = s.read(ctx, p, payment)
			read = true
		}
		if err != nil {
			return payment, errors.Join(ErrUnknown, err)
		}
		if err := s.record(ctx, p, payment, told); err != nil {
			return payment, err
		}
	}
}

// nextIntent reads the intents first: if none is open then, the payment read after shows what they did.
func (s *Service) nextIntent(ctx context.Context, p *partner.Partner, id uuid.UUID) (Payment, *Intent, error) {
	intents, err := Intents(ctx, s.db, p, id)
	if err != nil {
		return Payment{}, nil, err
	}
	payment, err := Get(ctx, s.db, p, id)
	if at := slices.IndexFunc(intents, func(i Intent) bool { return i.Status == IntentOpen }); at >= 0 {
		return payment, &intents[at], err
	}
	return payment, nil, err
}

func (s *Service) carryOut(ctx context.Context, p *partner.Partner, payment Payment, intent *Intent) (report, error) {
	told := report{intent: intent}
	provider, call, err := s.call(p, payment, intent.ID)
	if err != nil {
		return told, err
	}
	call.Amount.Minor = intent.AmountMinor
	switch intent.Action {
	case Capture:
		told.state, err = provider.Capture(ctx, call)
	case Void:
		told.state, err = provider.Void(ctx, call)
	case Refund:
		err = provider.Refund(ctx, call)
	}
	if refusal, refused := errors.AsType[*Refusal](err); refused {
		return report{intent: intent, refusal: refusal}, nil
	}
	return told, err
}

func (s *Service) read(ctx context.Context, p *partner.Partner, payment Payment) (State, error) {
	if payment.Reference == "" {
		return State{Stage: StageOpen}, nil
	}
	provider, call, err := s.call(p, payment, stepKey(payment, "authorize"))
	if err != nil {
		return State{}, err
	}
	state, err := provider.Read(ctx, call)
	if err != nil || state.Stage != StageApproved {
		return state, err
	}
	state, err = provider.Authorize(ctx, call)
	if _, refused := errors.AsType[*Refusal](err); refused {
		return provider.Read(ctx, call)
	}
	return state, err
}
