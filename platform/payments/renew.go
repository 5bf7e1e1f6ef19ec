package payments

import (
	"context"
	"errors"
	"slices"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/actor"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

// renewalWindow is how long after the payer's approval a hold may be renewed. A new hold lasts up to
// 30 days, and must end within the 180 for which Amazon Pay keeps the payer's permission.
const renewalWindow = 150 * day

// Renewer is a Provider that can replace a hold by a longer one without the payer.
type Renewer interface {
	// Renew replaces the hold call.Charge, and reports the state that this leaves, be it the new hold,
	// the old one or none. It never gives a *Refusal.
	Renew(ctx context.Context, call Call) (State, error)
}

// Confirmer is a Provider whose holds outlast its promise that the money is there.
type Confirmer interface {
	// Confirm is Read that first has the promise made again, if it has run out.
	Confirm(ctx context.Context, call Call) (State, error)
}

// RequestRenewal asks for a hold to last longer, and reports whether a renewal is under way. The listener
// hears how it ends. It reports false if the provider has no such thing, or has declined before.
func (s *Service) RequestRenewal(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id uuid.UUID) (underWay bool, err error) {
	u, err := s.begin(ctx, tx, p, id)
	switch {
	case err != nil:
		return false, err
	case u.isOpen(Renew):
		return true, nil
	case !u.renewable():
		return false, nil
	}
	_, err = u.intend(actor.With(ctx, actor.System), Intent{
		Action: Renew, AmountMinor: u.after.Amount.Minor, GiftMinor: u.after.Gift.HeldMinor, Replaces: u.after.Charge,
	})
	return err == nil, err
}

func (u *update) renewable() bool {
	payment, now := u.after, u.partner.Now()
	_, renews := u.service.providers[payment.Provider].(Renewer)
	return (renews || payment.Provider == GiftCard) && payment.Status == Authorized &&
		now.Before(payment.ExpiresAt) && now.Sub(payment.ChangedAt) <= renewalWindow &&
		!slices.ContainsFunc(u.intents, func(i Intent) bool { return i.Action != Renew || i.Status != IntentDone })
}

func (s *Service) renew(ctx context.Context, p *partner.Partner, payment Payment, intent *Intent) (State, error) {
	if payment.Provider == GiftCard {
		return State{Stage: StageOpen}, nil // No provider holds anything.
	}
	provider, call, err := s.call(p, payment, intent.ID)
	if err != nil {
		return State{}, err
	}
	renewer, renews := provider.(Renewer)
	if !renews {
		return provider.Read(ctx, call)
	}
	call.Charge = intent.Replaces
	return renewer.Renew(ctx, call)
}

// extend renews the gift card's part of a hold, and reports whether the whole now lasts longer.
func (u *update) extend(ctx context.Context, state State) (longer bool, err error) {
	payment, gift := &u.after, &u.after.Gift
	if payment.Status != Authorized || (state.Stage != StageAuthorized && payment.Provider != GiftCard) {
		return false, nil
	}
	if gift.HoldID != nil && u.service.wallet != nil {
		hold, err := u.service.wallet.Renew(ctx, u.tx, u.partner, *gift.HoldID)
		if err == nil {
			gift.HoldID, gift.ExpiresAt = &hold.ID, &hold.ExpiresAt
		} else if !fault.IsKind(err, fault.Refused) {
			return false, err
		}
	}
	if payment.Provider == GiftCard {
		state.HoldExpiresAt = *gift.ExpiresAt
	}
	payment.ExpiresAt = earliest(state.HoldExpiresAt, gift.ExpiresAt)
	return payment.ExpiresAt.After(u.before.ExpiresAt), nil
}

// outdated reports whether the provider spoke of a hold that a renewal has since replaced, or is replacing.
// That hold's end is not the payment's.
func (u *update) outdated(seen Payment, told report) bool {
	if u.isOpen(Renew) {
		return !told.isFor(Renew) || told.intent.ID != u.open(Renew).ID
	}
	renewed := slices.ContainsFunc(u.intents, func(i Intent) bool { return i.Action == Renew })
	return renewed && (seen.Charge != u.after.Charge || (told.isFor(Renew) && told.intent.Replaces != u.after.Charge))
}

// Confirm is Sync for a hold that is about to be captured. Where the provider's promise has run out it
// asks for a new one, so that a payer who can no longer pay is found before anybody is charged.
func (s *Service) Confirm(ctx context.Context, p *partner.Partner, id uuid.UUID) (Payment, error) {
	payment, err := s.Sync(ctx, p, id)
	confirmer, confirms := s.providers[payment.Provider].(Confirmer)
	if err != nil || !confirms || payment.Status != Authorized {
		return payment, err
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), syncTimeout)
	defer cancel()
	_, call, err := s.call(p, payment, stepKey(payment, "confirm"))
	if err != nil {
		return payment, err
	}
	state, err := confirmer.Confirm(ctx, call)
	if err != nil {
		return payment, errors.Join(ErrUnknown, err)
	}
	if err := s.record(ctx, p, payment, report{state: state}); err != nil {
		return payment, err
	}
	return Get(ctx, s.db, p, id)
}
