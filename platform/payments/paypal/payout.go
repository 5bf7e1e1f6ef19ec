package paypal

import (
	"context"
	"net/url"
	"strings"

	"potluck/platform/outbound"
	"potluck/platform/payments"
	"potluck/platform/payments/remote"
)

const payoutsPath = "/v1/payments/payouts"

type newBatch struct {
	Header map[string]string `json:"sender_batch_header"`
	Items  []payoutItem      `json:"items"`
}

type payoutItem struct {
	Receiver string            `json:"receiver"`
	Amount   map[string]string `json:"amount"`
}

type batch struct {
	Header struct {
		ID     string `json:"payout_batch_id"`
		Status string `json:"batch_status"`
	} `json:"batch_header"`
	Items []struct {
		Status string `json:"transaction_status"`
	}
}

// PayOut implements payments.PayoutProvider with a batch of one.
func (s *Provider) PayOut(ctx context.Context, call payments.Call) error {
	receiver := payoutEmail.Of(call.Partner)
	if receiver == "" {
		return payments.ErrNoPayout
	}
	amount := priceOf(call.Amount)
	made, err := send[batch](ctx, s, call.Partner, keyed(call, payoutsPath, newBatch{
		Header: map[string]string{"sender_batch_id": call.Key, "recipient_type": "EMAIL"},
		Items:  []payoutItem{{receiver, map[string]string{"currency": string(amount.Currency), "value": amount.Value}}},
	}))
	switch {
	case remote.Refused(err) && strings.Contains(strings.ToLower(err.Error()), "sender_batch_id"):
		return remote.Unanswered(err) // An earlier attempt got through, so this is no refusal of the payout.
	case err != nil:
		return remote.Final(err)
	}
	if made, err = send[batch](ctx, s, call.Partner, outbound.Request{URL: payoutsPath + "/" + url.PathEscape(made.Header.ID)}); err != nil {
		return remote.Unanswered(err)
	}
	return made.outcome()
}

func (b batch) outcome() error {
	status := b.Header.Status
	if len(b.Items) > 0 && status != "DENIED" {
		status = b.Items[0].Status
	}
	switch status {
	case "SUCCESS":
		if len(b.Items) > 0 {
			return nil
		}
	case "DENIED", "CANCELED", "FAILED", "RETURNED", "BLOCKED", "REFUNDED", "REVERSED":
		return &payments.Refusal{Reason: "PayPal reports the payout as " + status}
	}
	return payments.ErrPending
}
