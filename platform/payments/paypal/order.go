package paypal

import (
	"context"
	"net/url"
	"time"

	"potluck/platform/outbound"
	"potluck/platform/payments"
	"potluck/platform/payments/remote"
)

const (
	ordersPath   = "/v2/checkout/orders"
	holdLifetime = 29 * 24 * time.Hour
)

type link struct{ Rel, Href string }

type order struct {
	ID, Status string
	Links      []link
	Units      []struct{ Payments movements } `json:"purchase_units"`
}

type movements struct{ Authorizations, Captures, Refunds []movement }

// movement is an authorization, a capture or a refund.
type movement struct {
	ID, Status string
	Amount     price
	CustomID   string    `json:"custom_id"`
	CreatedAt  time.Time `json:"create_time"`
	ExpiresAt  time.Time `json:"expiration_time"`
}

func (o order) movements() movements {
	if len(o.Units) == 0 {
		return movements{}
	}
	return o.Units[0].Payments
}

type newOrder struct {
	Intent string `json:"intent"`
	Units  []unit `json:"purchase_units"`
	Source struct {
		PayPal struct {
			Experience experience `json:"experience_context"`
		} `json:"paypal"`
	} `json:"payment_source"`
}

type unit struct {
	Amount      price  `json:"amount"`
	Payee       payee  `json:"payee,omitzero"`
	CustomID    string `json:"custom_id"`
	Description string `json:"description,omitempty"`
}

type experience struct {
	ReturnURL  string `json:"return_url"`
	CancelURL  string `json:"cancel_url"`
	UserAction string `json:"user_action"`
	Shipping   string `json:"shipping_preference"`
	Methods    string `json:"payment_method_preference"`
}

// Checkout implements payments.Provider. It asks for a hold only where one is needed, since a payee
// who is only an e-mail address can be paid but cannot be acted for.
func (s *Provider) Checkout(ctx context.Context, call payments.Call) (payments.Checkout, error) {
	draft := newOrder{
		Intent: "CAPTURE",
		Units:  []unit{{priceOf(call.Amount), payeeOf(call.Payee), call.Payment.String(), remote.Clip(call.Description, 127)}},
	}
	if call.HoldOnly {
		draft.Intent = "AUTHORIZE"
	}
	draft.Source.PayPal.Experience = experience{call.ReturnURL, call.CancelURL, "PAY_NOW", "NO_SHIPPING", "IMMEDIATE_PAYMENT_REQUIRED"}
	made, err := send[order](ctx, s, call.Partner, keyed(call, ordersPath, draft))
	if err != nil {
		return payments.Checkout{}, err
	}
	for _, link := range made.Links {
		if made.ID != "" && (link.Rel == "payer-action" || link.Rel == "approve") {
			return payments.Checkout{Reference: made.ID, URL: link.Href}, nil
		}
	}
	return payments.Checkout{}, s.api.Garbled("link for the payer")
}

func orderPath(call payments.Call) string { return ordersPath + "/" + url.PathEscape(call.Reference) }

func (s *Provider) order(ctx context.Context, call payments.Call) (order, error) {
	return send[order](ctx, s, call.Partner, outbound.Request{URL: orderPath(call)})
}

// Read implements payments.Provider.
func (s *Provider) Read(ctx context.Context, call payments.Call) (payments.State, error) {
	_, state, err := s.read(ctx, call)
	return state, err
}

func (s *Provider) read(ctx context.Context, call payments.Call) (movements, payments.State, error) {
	found, err := s.order(ctx, call)
	switch {
	case remote.Missing(err):
		return movements{}, payments.State{Stage: payments.StageLapsed}, nil
	case err != nil:
		return movements{}, payments.State{}, remote.Unanswered(err)
	}
	state, err := s.state(call, found)
	return found.movements(), state, err
}

var (
	stageOfOrder = map[string]payments.Stage{
		"CREATED": payments.StageOpen, "SAVED": payments.StageOpen, "PAYER_ACTION_REQUIRED": payments.StageOpen,
		"APPROVED": payments.StageApproved, "VOIDED": payments.StageLapsed,
	}
	stageOfAuthorization = map[string]payments.Stage{
		"CREATED": payments.StageAuthorized, "DENIED": payments.StageDeclined, "VOIDED": payments.StageCanceled, "EXPIRED": payments.StageExpired,
	}
	stageOfCapture = map[string]payments.Stage{
		"COMPLETED": payments.StageCaptured, "PARTIALLY_REFUNDED": payments.StageCaptured, "REFUNDED": payments.StageCaptured,
		"REVERSED": payments.StageCaptured, "DECLINED": payments.StageDeclined, "FAILED": payments.StageDeclined,
	}
)

// state goes by the capture or else the authorization, because a completed order proves no payment.
// A status that it does not know is pending.
func (s *Provider) state(call payments.Call, o order) (state payments.State, err error) {
	switch made := o.movements(); {
	case len(made.Captures) > 0:
		capture := made.capture()
		state.Stage, state.Charge = stageOfCapture[capture.Status], capture.ID
		if state.Stage == payments.StageCaptured {
			state.Captured, err = s.parse(capture.Amount)
		}
	case len(made.Authorizations) > 0:
		state.Stage, state.HoldExpiresAt = stageOfAuthorization[made.latest().Status], made.original().ExpiresAt
		if state.HoldExpiresAt.IsZero() {
			state.HoldExpiresAt = call.Partner.Now().Add(holdLifetime)
		}
	case o.Status == "":
		err = s.api.Garbled("order")
	default:
		state.Stage = stageOfOrder[o.Status]
	}
	if state.Stage == "" {
		state.Stage = payments.StagePending
	}
	return state, err
}

// capture is the first that was not declined, or else the last.
func (m movements) capture() (capture movement) {
	for _, capture = range m.Captures {
		if stageOfCapture[capture.Status] != payments.StageDeclined {
			break
		}
	}
	return capture
}
