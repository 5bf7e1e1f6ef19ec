// Package stripe takes cards and Google Pay through Stripe Checkout.
package stripe

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"net/url"

	"potluck/platform/outbound"
	"potluck/platform/partner"
	"potluck/platform/payments"
	"potluck/platform/payments/remote"
)

const apiVersion = "2026-03-25.dahlia"

var parseAccount = remote.Like(`acct_\w+`, "a connected account's id, which starts with acct_")

var (
	secretKey = partner.Define(partner.Definition{
		Key: "stripe.secret_key", Help: "The secret or restricted API key of the partner's Stripe account.", Secret: true,
	}, remote.Like(`[sr]k_\w+`, "a secret key, which starts with sk_ or rk_"))
	webhookSecret = partner.Define(partner.Definition{
		Key: "stripe.webhook_secret", Help: "The signing secret of the Stripe webhook that points at Potluck.", Secret: true,
	}, remote.Like(`whsec_\S+`, "a signing secret, which starts with whsec_"))
	payoutAccount = partner.Define(partner.Definition{
		Key: "stripe.payout_account", Help: "The connected account to which collected group purchases are transferred.",
	}, parseAccount)
	baseURL = partner.Define(partner.Definition{
		Key: "stripe.base_url", Help: "Where Stripe's API is. Its test mode needs only a test key.", Default: "https://api.stripe.com",
	}, remote.BaseURL)
)

// Settings describe a partner's Stripe account.
var Settings = []partner.Definition{secretKey.Definition, webhookSecret.Definition, payoutAccount.Definition, baseURL.Definition}

// Provider implements payments.Connector and payments.PayoutProvider.
type Provider struct{ api remote.API }

// New returns the provider.
func New(client *outbound.Client) *Provider {
	return &Provider{remote.API{
		Title: "Stripe", Outbound: client, Explain: explain, Busy: []string{"idempotency_error", "idempotency_key_in_use", "lock_timeout"},
	}}
}

// Account implements payments.Connector.
func (s *Provider) Account(p *partner.Partner) payments.Account {
	return remote.Account(p, secretKey.Definition, webhookSecret.Definition)
}

// Check implements payments.Connector.
func (s *Provider) Check(ctx context.Context, p *partner.Partner) error {
	_, err := get[page[object]](ctx, s, p, "/v1/checkout/sessions", url.Values{"limit": {"1"}})
	return err
}

func explain(body []byte) (code, detail string) {
	var answer struct {
		Error struct{ Type, Code, Message string }
	}
	_ = json.Unmarshal(body, &answer) // A proxy's page has no code.
	return cmp.Or(answer.Error.Code, answer.Error.Type), answer.Error.Message
}

func header(p *partner.Partner) http.Header {
	return http.Header{"Authorization": {"Bearer " + secretKey.Of(p)}, "Stripe-Version": {apiVersion}}
}

func get[T any](ctx context.Context, s *Provider, p *partner.Partner, path string, query url.Values) (T, error) {
	return remote.Send[T](ctx, s.api, outbound.Request{URL: baseURL.Of(p) + path + "?" + query.Encode(), Header: header(p)})
}

func post[T any](ctx context.Context, s *Provider, call payments.Call, path string, form url.Values) (T, error) {
	request := outbound.Request{Method: http.MethodPost, URL: baseURL.Of(call.Partner) + path, Header: header(call.Partner), Body: []byte(form.Encode())}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.Header.Set("Idempotency-Key", call.Key)
	return remote.Send[T](ctx, s.api, request)
}

// object is what Potluck reads of a refund, a dispute or a transfer.
type object struct {
	ID, Status    string
	Amount        int64
	FailureReason string `json:"failure_reason"`
	Metadata      struct {
		Key string `json:"potluck_key"`
	}
}

type page[T any] struct {
	Data    []T
	HasMore bool `json:"has_more"`
}

// list returns every object that has a value in one field.
func (s *Provider) list(ctx context.Context, p *partner.Partner, path, field, value string) (all []object, err error) {
	if value == "" {
		return nil, s.api.Garbled(field) // Stripe would list the whole account.
	}
	for query := (url.Values{field: {value}, "limit": {"100"}}); ; query.Set("starting_after", all[len(all)-1].ID) {
		next, err := get[page[object]](ctx, s, p, path, query)
		if all = append(all, next.Data...); err != nil || !next.HasMore || len(next.Data) == 0 {
			return all, remote.Unanswered(err)
		}
	}
}
