package paypal

import (
	"context"
	"net/http"
	"net/url"
	"slices"

	"potluck/platform/outbound"
	"potluck/platform/payments"
	"potluck/platform/payments/remote"
)

// stageAfter has the refusals that end a payment although its order does not show it.
// INSTRUMENT_DECLINED is not among them: the payer goes back and chooses another card.
var stageAfter = map[string]payments.Stage{
	"ORDER_EXPIRED": payments.StageLapsed, "AUTHORIZATION_EXPIRED": payments.StageExpired,
	"TRANSACTION_REFUSED": payments.StageDeclined, "PAYER_CANNOT_PAY": payments.StageDeclined,
	"MAX_NUMBER_OF_PAYMENT_ATTEMPTS_EXCEEDED": payments.StageDeclined, "PAYEE_ACCOUNT_INVALID": payments.StageDeclined,
	"PAYEE_ACCOUNT_RESTRICTED": payments.StageDeclined, "PAYEE_ACCOUNT_LOCKED_OR_CLOSED": payments.StageDeclined,
}

// Authorize implements payments.Provider.
func (s *Provider) Authorize(ctx context.Context, call payments.Call) (payments.State, error) {
	action := "/capture"
	if call.HoldOnly {
		action = "/authorize"
	}
	completed, err := send[order](ctx, s, call.Partner, keyed(call, orderPath(call)+action, struct{}{}))
	if err == nil {
		return s.state(call, completed)
	}
	return s.outcome(ctx, call, payments.StageApproved, err)
}

// Capture implements payments.Provider.
func (s *Provider) Capture(ctx context.Context, call payments.Call) (payments.State, error) {
	made, state, err := s.read(ctx, call)
	if err == nil && state.Stage == payments.StageAuthorized {
		_, err = send[movement](ctx, s, call.Partner, keyed(call, holdPath(made.latest())+"/capture", struct {
			Amount price `json:"amount"`
			Final  bool  `json:"final_capture"`
		}{priceOf(call.Amount), true}))
		state, err = s.outcome(ctx, call, state.Stage, err)
	}
	if err == nil && state.Stage == payments.StageDeclined && len(made.Authorizations) > 0 {
		_ = s.release(ctx, call, made) // Only a courtesy: the hold runs out by itself.
	}
	return state, err
}

// Void implements payments.Provider. An order cannot be canceled, but it moves no money unless Potluck completes it.
func (s *Provider) Void(ctx context.Context, call payments.Call) (payments.State, error) {
	made, state, err := s.read(ctx, call)
	switch {
	case err != nil || len(made.Captures) > 0:
	case state.Stage == payments.StageOpen || state.Stage == payments.StageApproved:
		state.Stage = payments.StageCanceled
	case len(made.Authorizations) > 0 && (state.Stage == payments.StageAuthorized || state.Stage == payments.StagePending):
		return s.outcome(ctx, call, state.Stage, s.release(ctx, call, made))
	}
	return state, err
}

// original is the payer's own authorization, by which the hold is voided and with which it ends.
func (m movements) original() movement { return slices.MinFunc(m.Authorizations, byAge) }

// latest is the authorization to capture: the reauthorization, if there has been one.
func (m movements) latest() movement { return slices.MaxFunc(m.Authorizations, byAge) }

func byAge(a, b movement) int { return a.CreatedAt.Compare(b.CreatedAt) }

func holdPath(authorization movement) string {
	return "/v2/payments/authorizations/" + url.PathEscape(authorization.ID)
}

func (s *Provider) release(ctx context.Context, call payments.Call, made movements) error {
	_, err := send[struct{}](ctx, s, call.Partner, outbound.Request{Method: http.MethodPost, URL: holdPath(made.original()) + "/void"})
	return err
}

func (s *Provider) outcome(ctx context.Context, call payments.Call, before payments.Stage, answer error) (payments.State, error) {
	state, err := remote.Outcome(before, answer, func() (payments.State, error) { return s.Read(ctx, call) })
	if stage, ends := stageAfter[remote.FailureOf(err).Code]; ends && remote.Refused(err) {
		return payments.State{Stage: stage}, nil
	}
	return state, err
}
