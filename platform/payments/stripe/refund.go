package stripe

import (
	"cmp"
	"context"
	"net/url"
	"slices"
	"strings"

	"potluck/platform/payments"
	"potluck/platform/payments/remote"
)

// Refund implements payments.Provider. The key is also kept with the refund, where it outlasts Stripe's memory of keys.
func (s *Provider) Refund(ctx context.Context, call payments.Call) error {
	form := url.Values{"payment_intent": {call.Charge}}
	if call.Payee != "" {
		form.Set("reverse_transfer", "true")
	}
	refund, err := s.once(ctx, call, "/v1/refunds", "payment_intent", form)
	switch {
	case err != nil:
		return err
	case refund.Status == "succeeded":
		return nil
	case refund.Status == "failed" || refund.Status == "canceled":
		return &payments.Refusal{Reason: "Stripe could not make the refund: " + cmp.Or(refund.FailureReason, refund.Status)}
	}
	return payments.ErrPending
}

// PayOut implements payments.PayoutProvider.
func (s *Provider) PayOut(ctx context.Context, call payments.Call) error {
	destination := payoutAccount.Of(call.Partner)
	if destination == "" {
		return payments.ErrNoPayout
	}
	_, err := s.once(ctx, call, "/v1/transfers", "transfer_group", url.Values{
		"transfer_group": {call.Key}, "destination": {destination}, "currency": {strings.ToLower(string(call.Amount.Currency))},
	})
	return err
}

// once makes an object for the call's amount, unless one with its key is among those that share a field of the form.
func (s *Provider) once(ctx context.Context, call payments.Call, path, field string, form url.Values) (object, error) {
	amount, err := units(call.Amount)
	if err != nil {
		return object{}, &payments.Refusal{Reason: err.Error()}
	}
	earlier, err := s.list(ctx, call.Partner, path, field, form.Get(field))
	if err != nil {
		return object{}, err
	}
	if at := slices.IndexFunc(earlier, func(o object) bool { return o.Metadata.Key == call.Key }); at >= 0 {
		return earlier[at], nil
	}
	form.Set("amount", amount)
	form.Set("metadata[potluck_key]", call.Key)
	made, err := post[object](ctx, s, call, path, form)
	if err == nil && made.ID == "" {
		err = s.api.Garbled("id")
	}
	return made, remote.Final(err)
}

// Returns implements payments.Connector. An inquiry, whose statuses start with "warning", withholds nothing.
func (s *Provider) Returns(ctx context.Context, call payments.Call) (payments.Returns, error) {
	refunds, err := s.list(ctx, call.Partner, "/v1/refunds", "payment_intent", call.Charge)
	if err != nil {
		return payments.Returns{}, err
	}
	disputes, err := s.list(ctx, call.Partner, "/v1/disputes", "payment_intent", call.Charge)
	total := func(objects []object, statuses ...string) (minor int64) {
		for _, o := range objects {
			if slices.Contains(statuses, o.Status) {
				minor += amountOf(o.Amount, call.Amount.Currency).Minor
			}
		}
		return minor
	}
	return payments.Returns{
		RefundedMinor: total(refunds, "succeeded"), ChargedBackMinor: total(disputes, "lost"),
		DisputedMinor: total(disputes, "needs_response", "under_review"),
	}, err
}
