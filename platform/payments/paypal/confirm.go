package paypal

import (
	"context"
	"time"

	"potluck/platform/payments"
	"potluck/platform/payments/remote"
)

// honorPeriod is how long PayPal promises that an authorization's money is there.
const honorPeriod = 3 * 24 * time.Hour

// Confirm implements payments.Confirmer. PayPal reauthorizes a hold only once, and the hold ends no
// later for it, so that is kept for the moment before the capture. Unless the payer is the reason, a
// refusal leaves the hold as it was.
func (s *Provider) Confirm(ctx context.Context, call payments.Call) (payments.State, error) {
	made, state, err := s.read(ctx, call)
	if err != nil || state.Stage != payments.StageAuthorized || len(made.Authorizations) > 1 ||
		call.Partner.Now().Sub(made.original().CreatedAt) <= honorPeriod {
		return state, err
	}
	_, err = send[movement](ctx, s, call.Partner, keyed(call, holdPath(made.original())+"/reauthorize", struct {
		Amount price `json:"amount"`
	}{priceOf(call.Amount)}))
	if err != nil && !remote.Refused(remote.Final(err)) {
		return payments.State{}, err
	}
	code := remote.FailureOf(err).Code
	if made, state, err = s.read(ctx, call); err != nil {
		return state, err
	}
	if state.Stage == payments.StageAuthorized && (code == "PAYER_CANNOT_PAY" || code == "TRANSACTION_REFUSED") {
		state.Stage = payments.StageDeclined
	}
	switch state.Stage {
	case payments.StagePending:
		return state, payments.ErrPending
	case payments.StageDeclined:
		_ = s.release(ctx, call, made) // Only a courtesy: the hold runs out by itself.
	}
	return state, nil
}
