package stripe

import (
	"cmp"
	"context"
	"net/url"
	"strings"
	"time"

	"potluck/platform/money"
	"potluck/platform/payments"
	"potluck/platform/payments/remote"
)

const holdLifetime = 7 * 24 * time.Hour

type session struct {
	ID, URL, Status string
	Intent          *intent `json:"payment_intent"`
}

type intent struct {
	ID, Status, Currency string
	Created              int64
	AmountReceived       int64  `json:"amount_received"`
	CancellationReason   string `json:"cancellation_reason"`
	Charge               struct {
		Details struct {
			Card struct {
				CaptureBefore int64 `json:"capture_before"`
			}
		} `json:"payment_method_details"`
	} `json:"latest_charge"`
}

// Checkout implements payments.Provider. Every session only places a hold, so that no money moves
// until Potluck has recorded that it wants it.
func (s *Provider) Checkout(ctx context.Context, call payments.Call) (payments.Checkout, error) {
	amount, err := units(call.Amount)
	if err != nil {
		return payments.Checkout{}, err
	}
	description := cmp.Or(remote.Clip(call.Description, 250), "Payment")
	form := url.Values{
		"mode": {"payment"}, "payment_method_types[0]": {"card"}, "adaptive_pricing[enabled]": {"false"},
		"success_url": {call.ReturnURL}, "cancel_url": {call.CancelURL},
		"client_reference_id":                            {call.Payment.String()},
		"metadata[potluck_payment]":                      {call.Payment.String()},
		"payment_intent_data[metadata][potluck_payment]": {call.Payment.String()},
		"payment_intent_data[capture_method]":            {"manual"},
		"payment_intent_data[description]":               {description},
		"line_items[0][quantity]":                        {"1"},
		"line_items[0][price_data][currency]":            {strings.ToLower(string(call.Amount.Currency))},
		"line_items[0][price_data][unit_amount]":         {amount},
		"line_items[0][price_data][product_data][name]":  {description},
	}
	if call.Payee != "" {
		form.Set("payment_intent_data[transfer_data][destination]", call.Payee)
	}
	made, err := post[struct{ ID, URL string }](ctx, s, call, "/v1/checkout/sessions", form)
	if err == nil && (made.ID == "" || made.URL == "") {
		err = s.api.Garbled("checkout session")
	}
	return payments.Checkout{Reference: made.ID, URL: made.URL}, err
}

// Read implements payments.Provider.
func (s *Provider) Read(ctx context.Context, call payments.Call) (payments.State, error) {
	found, err := get[session](ctx, s, call.Partner, sessionPath(call), url.Values{"expand[]": {"payment_intent.latest_charge"}})
	switch {
	case remote.Missing(err), err == nil && found.Status == "expired":
		return payments.State{Stage: payments.StageLapsed}, nil
	case err != nil:
		return payments.State{}, remote.Unanswered(err)
	case found.Status == "open":
		return payments.State{Stage: payments.StageOpen}, nil // After a decline too: the payer can try another card.
	case found.Intent == nil:
		return payments.State{}, s.api.Garbled("payment intent")
	}
	return found.Intent.state(), nil
}

func sessionPath(call payments.Call) string {
	return "/v1/checkout/sessions/" + url.PathEscape(call.Reference)
}

func (i intent) state() payments.State {
	state := payments.State{Stage: payments.StagePending, Charge: i.ID}
	switch i.Status {
	case "requires_capture":
		state.Stage, state.HoldExpiresAt = payments.StageAuthorized, time.Unix(i.Created, 0).Add(holdLifetime)
		if deadline := i.Charge.Details.Card.CaptureBefore; deadline > 0 {
			state.HoldExpiresAt = time.Unix(deadline, 0)
		}
	case "succeeded":
		state.Stage, state.Captured = payments.StageCaptured, amountOf(i.AmountReceived, money.Currency(strings.ToUpper(i.Currency)))
	case "requires_payment_method":
		state.Stage = payments.StageDeclined
	case "canceled":
		state.Stage = payments.StageCanceled
		if i.CancellationReason == "automatic" || i.CancellationReason == "expired" {
			state.Stage = payments.StageExpired
		}
	}
	return state
}

// Authorize implements payments.Provider. Stripe places the hold unasked.
func (s *Provider) Authorize(ctx context.Context, call payments.Call) (payments.State, error) {
	return s.Read(ctx, call)
}

// Capture implements payments.Provider. It reads first, since a key may have been forgotten.
func (s *Provider) Capture(ctx context.Context, call payments.Call) (payments.State, error) {
	state, err := s.Read(ctx, call)
	if err != nil || state.Stage != payments.StageAuthorized {
		return state, err
	}
	amount, err := units(call.Amount)
	if err != nil {
		return state, &payments.Refusal{Reason: err.Error()}
	}
	return s.act(ctx, call, state, intentPath(state)+"/capture", url.Values{"amount_to_capture": {amount}})
}

// Void implements payments.Provider.
func (s *Provider) Void(ctx context.Context, call payments.Call) (payments.State, error) {
	state, err := s.Read(ctx, call)
	if err == nil && state.Stage == payments.StageOpen {
		// A payer who is quicker leaves a hold to cancel, and that request needs the key.
		expiry := call
		expiry.Key += "-expire"
		state, err = s.act(ctx, expiry, state, sessionPath(call)+"/expire", nil)
	}
	if err != nil || state.Stage != payments.StageAuthorized {
		return state, err
	}
	return s.act(ctx, call, state, intentPath(state)+"/cancel", url.Values{"cancellation_reason": {"abandoned"}})
}

func intentPath(state payments.State) string {
	return "/v1/payment_intents/" + url.PathEscape(state.Charge)
}

func (s *Provider) act(ctx context.Context, call payments.Call, before payments.State, path string, form url.Values) (payments.State, error) {
	_, err := post[struct{}](ctx, s, call, path, form)
	return remote.Outcome(before.Stage, err, func() (payments.State, error) { return s.Read(ctx, call) })
}
