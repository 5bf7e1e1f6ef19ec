package amazon

import (
	"context"
	"net/http"
	"net/url"

	"potluck/platform/payments"
	"potluck/platform/payments/remote"
)

// Renew implements payments.Renewer with a new charge on the payer's permission. The old charge goes
// first, since the permission is for the amount once, and a payer's money should not be held twice.
func (s *Provider) Renew(ctx context.Context, call payments.Call) (payments.State, error) {
	old, err := s.charge(ctx, call, call.Charge)
	if err == nil && old.Status.State == "Authorized" {
		old, err = s.makeRoom(ctx, call, old.Permission)
	}
	if err != nil {
		return payments.State{}, err
	}
	if old.Status != (status{"Canceled", "MerchantCanceled"}) && old.Status != (status{"Canceled", "ExpiredUnused"}) {
		return s.stateOf(call, call.Charge, old)
	}
	made, err := send[charge](ctx, s, call.Partner, request{method: http.MethodPost, path: "charges", key: call.Key, body: remote.JSON(struct {
		Permission string `json:"chargePermissionId"`
		Amount     price  `json:"chargeAmount"`
		CaptureNow bool   `json:"captureNow"`
		CanWait    bool   `json:"canHandlePendingAuthorization"`
	}{Permission: old.Permission, Amount: priceOf(call.Amount)})})
	switch {
	case remote.Refused(err):
		return payments.State{Stage: payments.StageDeclined}, nil
	case err != nil:
		return payments.State{}, err
	case made.ID == "":
		return payments.State{}, s.api.Garbled("charge")
	}
	state, err := s.readCharge(ctx, call, made.ID)
	if err == nil && state.Stage == payments.StagePending {
		return state, payments.ErrPending
	}
	return state, err
}

// makeRoom cancels the call's charge if its permission would take another, and returns the charge as it then stands.
func (s *Provider) makeRoom(ctx context.Context, call payments.Call, permission string) (charge, error) {
	found, err := get[struct{ StatusDetails status }](ctx, s, call.Partner, "chargePermissions/"+url.PathEscape(permission))
	if err == nil && found.StatusDetails.State == "Chargeable" {
		_, err = send[charge](ctx, s, call.Partner, cancellation(call.Charge, "Replaced by a new hold"))
	}
	if err != nil && !remote.Refused(remote.Final(err)) {
		return charge{}, err
	}
	return s.charge(ctx, call, call.Charge)
}
