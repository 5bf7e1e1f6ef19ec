package paypal

import (
	"context"
	"encoding/base64"
	"errors"
	"net/url"
	"slices"

	"potluck/platform/outbound"
	"potluck/platform/payments"
	"potluck/platform/payments/remote"
)

// Refund implements payments.Provider. The key is also kept with the refund, where it outlasts PayPal's memory of keys.
func (s *Provider) Refund(ctx context.Context, call payments.Call) error {
	found, err := s.order(ctx, call)
	if err != nil {
		return remote.Unanswered(err)
	}
	var refund movement
	earlier := found.movements().Refunds
	if at := slices.IndexFunc(earlier, func(m movement) bool { return m.CustomID == call.Key }); at >= 0 {
		refund = earlier[at]
	} else if refund, err = s.startRefund(ctx, call); err != nil {
		return remote.Final(err)
	}
	switch refund.Status {
	case "COMPLETED":
		return nil
	case "FAILED", "CANCELLED":
		return &payments.Refusal{Reason: "PayPal reports the refund as " + refund.Status}
	}
	return payments.ErrPending
}

func (s *Provider) startRefund(ctx context.Context, call payments.Call) (movement, error) {
	request := keyed(call, "/v2/payments/captures/"+url.PathEscape(call.Charge)+"/refund", struct {
		Amount   price  `json:"amount"`
		CustomID string `json:"custom_id"`
	}{priceOf(call.Amount), call.Key})
	if call.Payee != "" {
		request.Header.Set("Paypal-Auth-Assertion", assertion(call))
	}
	return send[movement](ctx, s, call.Partner, request)
}

// assertion is an unsigned JWT that names the payee for whom the app acts.
func assertion(call payments.Call) string {
	to, encode := payeeOf(call.Payee), base64.RawURLEncoding.EncodeToString
	return encode([]byte(`{"alg":"none"}`)) + "." + encode(remote.JSON(struct {
		Issuer  string `json:"iss"`
		Email   string `json:"email,omitempty"`
		PayerID string `json:"payer_id,omitempty"`
	}{clientID.Of(call.Partner), to.Email, to.MerchantID})) + "."
}

// Returns implements payments.Connector. PayPal shows the money of a lost dispute as refunded or
// reversed, so only an open one is taken from its list of disputes.
func (s *Provider) Returns(ctx context.Context, call payments.Call) (returns payments.Returns, err error) {
	found, err := s.order(ctx, call)
	if err != nil {
		return returns, remote.Unanswered(err)
	}
	made := found.movements()
	captured, err := s.parse(made.capture().Amount)
	if err != nil {
		return returns, err
	}
	totals := map[string]int64{}
	for _, refund := range made.Refunds {
		amount, err := s.parse(refund.Amount)
		if err != nil {
			return returns, err
		}
		totals[refund.Status] += amount.Minor
	}
	returns.RefundedMinor = totals["COMPLETED"]
	if status := made.capture().Status; status == "REFUNDED" || status == "REVERSED" {
		returns.ChargedBackMinor = max(0, captured.Minor-totals["COMPLETED"]-totals["PENDING"])
	}
	returns.DisputedMinor, err = s.disputed(ctx, call)
	return returns, err
}

func (s *Provider) disputed(ctx context.Context, call payments.Call) (totalMinor int64, err error) {
	disputes, err := send[struct {
		Items []struct {
			Status string
			Amount price `json:"dispute_amount"`
		}
	}](ctx, s, call.Partner, outbound.Request{URL: "/v1/customer/disputes?disputed_transaction_id=" + url.QueryEscape(call.Charge)})
	if errors.Is(err, payments.ErrBlocked) {
		return 0, nil // An app need not have the Disputes feature, and never has it for another payee.
	}
	for _, dispute := range disputes.Items {
		if dispute.Status != "RESOLVED" {
			amount, failure := s.parse(dispute.Amount)
			totalMinor, err = totalMinor+amount.Minor, errors.Join(err, failure)
		}
	}
	return totalMinor, remote.Unanswered(err)
}
