package amazon

import (
	"context"
	"net/http"
	"net/url"
	"time"

	"potluck/platform/payments"
	"potluck/platform/payments/remote"
)

const holdLifetime = 30 * 24 * time.Hour

type charge struct {
	ID         string `json:"chargeId"`
	Permission string `json:"chargePermissionId"`
	Status     status `json:"statusDetails"`
	Captured   price  `json:"captureAmount"`
	Refunded   *price `json:"refundedAmount"`
	ExpiresAt  string `json:"expirationTimestamp"`
}

func chargePath(id string) string { return "charges/" + url.PathEscape(id) }

func (s *Provider) charge(ctx context.Context, call payments.Call, id string) (charge, error) {
	found, err := get[charge](ctx, s, call.Partner, chargePath(id))
	return found, remote.Unanswered(err)
}

func (s *Provider) readCharge(ctx context.Context, call payments.Call, id string) (payments.State, error) {
	found, err := s.charge(ctx, call, id)
	if err != nil {
		return payments.State{}, err
	}
	return s.stateOf(call, id, found)
}

func (s *Provider) stateOf(call payments.Call, id string, found charge) (state payments.State, err error) {
	state = payments.State{Stage: payments.StagePending, Charge: id}
	switch found.Status.State {
	case "Authorized":
		state.Stage, state.HoldExpiresAt = payments.StageAuthorized, call.Partner.Now().Add(holdLifetime)
		if stated, err := time.Parse(timeLayout, found.ExpiresAt); err == nil {
			state.HoldExpiresAt = stated
		}
	case "Captured":
		state.Stage = payments.StageCaptured
		state.Captured, err = s.parse(found.Captured)
	case "Declined":
		state.Stage = payments.StageDeclined
	case "Canceled":
		state.Stage = payments.StageCanceled
		if found.Status.ReasonCode == "ExpiredUnused" {
			state.Stage = payments.StageExpired
		}
	}
	return state, err
}

// Capture implements payments.Provider. Late in a hold's life it may be pending for a while.
func (s *Provider) Capture(ctx context.Context, call payments.Call) (payments.State, error) {
	state, err := s.Read(ctx, call)
	if err != nil || state.Stage != payments.StageAuthorized {
		return state, err
	}
	return s.act(ctx, call, state, request{
		method: http.MethodPost, path: chargePath(state.Charge) + "/capture", key: call.Key,
		body: remote.JSON(map[string]price{"captureAmount": priceOf(call.Amount)}),
	})
}

// Void implements payments.Provider. A session moves no money unless Potluck completes it.
func (s *Provider) Void(ctx context.Context, call payments.Call) (payments.State, error) {
	state, err := s.Read(ctx, call)
	switch {
	case err != nil:
	case state.Stage == payments.StageOpen || state.Stage == payments.StageApproved:
		state.Stage = payments.StageCanceled
	case state.Stage == payments.StageAuthorized || state.Stage == payments.StagePending:
		return s.act(ctx, call, state, cancellation(state.Charge, "No longer needed"))
	}
	return state, err
}

func cancellation(id, reason string) request {
	return request{method: http.MethodDelete, path: chargePath(id) + "/cancel", body: remote.JSON(map[string]string{"cancellationReason": reason})}
}

func (s *Provider) act(ctx context.Context, call payments.Call, before payments.State, r request) (payments.State, error) {
	_, err := send[charge](ctx, s, call.Partner, r)
	return remote.Outcome(before.Stage, err, func() (payments.State, error) { return s.readCharge(ctx, call, before.Charge) })
}

type refund struct {
	ID     string `json:"refundId"`
	Status status `json:"statusDetails"`
}

// Refund implements payments.Provider. Amazon never forgets a key, so asking again finds the same refund.
func (s *Provider) Refund(ctx context.Context, call payments.Call) error {
	made, err := send[refund](ctx, s, call.Partner, request{
		method: http.MethodPost, path: "refunds", key: call.Key,
		body: remote.JSON(struct {
			ChargeID string `json:"chargeId"`
			Amount   price  `json:"refundAmount"`
		}{call.Charge, priceOf(call.Amount)}),
	})
	if err != nil {
		return err
	}
	switch made, err = get[refund](ctx, s, call.Partner, "refunds/"+url.PathEscape(made.ID)); {
	case err != nil:
		return remote.Unanswered(err)
	case made.Status.State == "Refunded":
		return nil
	case made.Status.State == "Declined":
		return &payments.Refusal{Reason: "Amazon Pay declined the refund: " + made.Status.ReasonCode}
	}
	return payments.ErrPending
}

// Returns implements payments.Connector. Chargebacks cannot be read: see Notice.
func (s *Provider) Returns(ctx context.Context, call payments.Call) (payments.Returns, error) {
	found, err := s.charge(ctx, call, call.Charge)
	if err != nil || found.Refunded == nil {
		return payments.Returns{}, err
	}
	refunded, err := s.parse(*found.Refunded)
	return payments.Returns{RefundedMinor: refunded.Minor}, err
}
