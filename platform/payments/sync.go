package payments

import (
	"cmp"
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

func (r report) isFor(action Action) bool { return r.intent != nil && r.intent.Action == action }

// Sync carries out a payment's open intents, reads the provider's state and records it. It may run
// any number of times at once. It must not be called inside a transaction.
func (s *Service) Sync(ctx context.Context, p *partner.Partner, id uuid.UUID) (Payment, error) {
	return (&run{service: s, partner: p, id: id}).complete(ctx)
}

// Await carries out a payment's intents and returns one of them, which is still open if the provider has not decided.
func (s *Service) Await(ctx context.Context, p *partner.Partner, id, intentID uuid.UUID) (Intent, error) {
	if _, err := s.Sync(ctx, p, id); err != nil && !errors.Is(err, ErrUnknown) {
		return Intent{}, err
	}
	intents, err := Intents(ctx, s.db, p, id)
	if at := slices.IndexFunc(intents, func(i Intent) bool { return i.ID == intentID }); at >= 0 {
		return intents[at], err
	}
	return Intent{}, cmp.Or(err, error(ErrNotFound))
}

// reconcile is Sync that also asks about a payment which has ended.
func (s *Service) reconcile(ctx context.Context, p *partner.Partner, id uuid.UUID) (Payment, error) {
	return (&run{service: s, partner: p, id: id, thorough: true}).complete(ctx)
}

// run is one Sync and how far it has come.
type run struct {
	service *Service
	partner *partner.Partner
	id      uuid.UUID

	payment                 Payment
	intents                 []Intent
	tried                   []uuid.UUID
	thorough, read, audited bool
}

func (r *run) complete(ctx context.Context) (Payment, error) {
	// A payer who closes the tab must not cut off a call that may be moving money.
	ctx = context.WithoutCancel(ctx)
	limited, cancel := context.WithTimeout(ctx, syncTimeout)
	defer cancel()
	var (
		done bool
		err  error
	)
	for !done && err == nil {
		if err = r.load(limited); err == nil {
			done, err = r.step(limited)
		}
	}
	if err != nil && r.payment.ID != uuid.Nil {
		err = errors.Join(ErrUnknown, err, r.service.noteTrouble(ctx, r.partner, r.payment, err))
	} else if err == nil && r.thorough {
		err = r.service.noteSettled(ctx, r.partner, r.payment)
	}
	return r.payment, err
}

// load reads the intents first: if none is open then, the payment read after shows what they did.
func (r *run) load(ctx context.Context) (err error) {
	if r.intents, err = Intents(ctx, r.service.db, r.partner, r.id); err != nil {
		return err
	}
	payment, err := Get(ctx, r.service.db, r.partner, r.id)
	if err == nil {
		r.payment, r.thorough = payment, r.thorough || payment.TroubledSince != nil
	}
	return err
}

func (r *run) step(ctx context.Context) (done bool, err error) {
	open := func(i Intent) bool { return i.Status == IntentOpen }
	next := slices.IndexFunc(r.intents, func(i Intent) bool { return open(i) && !slices.Contains(r.tried, i.ID) })
	switch {
	case next >= 0:
		return false, r.try(ctx, &r.intents[next])
	case slices.ContainsFunc(r.intents, open):
		return false, ErrPending
	case r.payment.Status == Captured && r.thorough && !r.audited:
		r.audited, err = r.service.audit(ctx, r.partner, r.payment, len(r.intents))
		return false, err
	case r.payment.Status == Captured || r.read || (!r.payment.Status.Open() && !r.thorough):
		return true, nil
	}
	r.read = true
	state, err := r.service.read(ctx, r.partner, r.payment)
	if err != nil {
		return false, err
	}
	return false, r.service.record(ctx, r.partner, r.payment, report{state: state})
}

func (r *run) try(ctx context.Context, intent *Intent) error {
	r.tried = append(r.tried, intent.ID)
	if intent.Action == Capture && intent.GiftMinor > 0 {
		if proceed, err := r.takeGift(ctx, intent); err != nil || !proceed {
			return err
		}
	}
	told, err := r.service.carryOut(ctx, r.partner, r.payment, intent)
	// What waits behind a renewal has to know which hold it is for.
	if errors.Is(err, ErrPending) && intent.Action != Renew {
		return nil
	}
	if err != nil {
		return err
	}
	// No audit can be made while a refund is open, so one follows it.
	r.read, r.audited, r.thorough = told.refusal == nil, false, r.thorough || intent.Action == Refund
	return r.service.record(ctx, r.partner, r.payment, told)
}

func (s *Service) carryOut(ctx context.Context, p *partner.Partner, payment Payment, intent *Intent) (report, error) {
	told, action, rest := report{intent: intent}, intent.Action, intent.AmountMinor-intent.GiftMinor
	switch {
	case action == Renew:
		state, err := s.renew(ctx, p, payment, intent)
		return report{intent: intent, state: state}, err
	case action == Refund && rest == 0:
		return told, nil
	case payment.Provider == GiftCard:
		return report{intent: intent, state: State{Stage: StageCanceled}}, nil // No provider holds anything.
	case action == Capture && rest == 0:
		action = Void
	}
	provider, call, err := s.call(p, payment, intent.ID)
	if err != nil {
		return told, err
	}
	call.Amount.Minor = rest
	switch action {
	case Capture:
		told.state, err = provider.Capture(ctx, call)
	case Void:
		told.state, err = provider.Void(ctx, call)
	case Refund:
		err = provider.Refund(ctx, call)
	}
	switch refusal, refused := errors.AsType[*Refusal](err); {
	case refused && action == Void:
		return told, ErrBlocked.Saying("The provider will not cancel the payment: %s", refusal.Reason)
	case refused:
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
	if err != nil || state.Stage != StageApproved || !payment.Status.Open() {
		return state, err
	}
	state, err = provider.Authorize(ctx, call)
	if _, refused := errors.AsType[*Refusal](err); refused {
		return provider.Read(ctx, call)
	}
	return state, err
}
