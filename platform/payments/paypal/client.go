// Package paypal takes payments through PayPal's Orders and Payments APIs.
package paypal

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"maps"
	"net/http"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"potluck/platform/input"
	"potluck/platform/outbound"
	"potluck/platform/partner"
	"potluck/platform/payments"
	"potluck/platform/payments/remote"
)

const rememberedTokens = 10_000

var (
	clientID = partner.Define(partner.Definition{
		Key: "paypal.client_id", Help: "The client id of the partner's PayPal app.",
	}, remote.Like(`[\w-]+`, "letters, digits, - and _"))
	clientSecret = partner.Define(partner.Definition{
		Key: "paypal.client_secret", Help: "The secret of the partner's PayPal app.", Secret: true,
	}, remote.Like(`\S+`, "one word"))
	webhookID = partner.Define(partner.Definition{
		Key: "paypal.webhook_id", Help: "The id of the app's webhook that points at Potluck.",
	}, remote.Like(`[A-Za-z0-9]{1,50}`, "up to 50 letters and digits"))
	payoutEmail = partner.Define(partner.Definition{
		Key: "paypal.payout_email", Help: "The PayPal account to which collected group purchases are paid out.",
	}, input.ParseEmail)
	baseURL = partner.Define(partner.Definition{
		Key: "paypal.base_url", Help: "Where PayPal's API is. Its sandbox is https://api-m.sandbox.paypal.com.", Default: "https://api-m.paypal.com",
	}, remote.BaseURL)
)

// Settings describe a partner's PayPal account.
var Settings = []partner.Definition{
	clientID.Definition, clientSecret.Definition, webhookID.Definition, payoutEmail.Definition, baseURL.Definition,
}

// Provider implements payments.Connector and payments.PayoutProvider.
type Provider struct {
	api    remote.API
	tokens *lru.Cache[login, token]
}

type login struct{ baseURL, id, secret string }

type token struct {
	text    string
	renewAt time.Time
}

// New returns the provider.
func New(client *outbound.Client) *Provider {
	tokens, _ := lru.New[login, token](rememberedTokens) // Only a size below 1 fails.
	return &Provider{tokens: tokens, api: remote.API{
		Title: "PayPal", Outbound: client, Explain: explain, Busy: []string{"ORDER_COMPLETION_IN_PROGRESS", "PENDING_CAPTURE"},
	}}
}

// Account implements payments.Connector.
func (s *Provider) Account(p *partner.Partner) payments.Account {
	return remote.Account(p, clientID.Definition, clientSecret.Definition, webhookID.Definition)
}

// Check implements payments.Connector. It proves the webhook's id too.
func (s *Provider) Check(ctx context.Context, p *partner.Partner) error {
	s.tokens.Remove(loginOf(p))
	_, err := send[struct{}](ctx, s, p, outbound.Request{URL: "/v1/notifications/webhooks/" + webhookID.Of(p)})
	if remote.Missing(err) {
		return payments.ErrNoProvider.Saying("PayPal has no webhook with the id in %s.", webhookID.Key)
	}
	return err
}

func explain(body []byte) (code, detail string) {
	var answer struct {
		Name, Message string
		Details       []struct{ Issue, Description string }
	}
	_ = json.Unmarshal(body, &answer) // A proxy's page has no code.
	if len(answer.Details) > 0 {
		code, detail = answer.Details[0].Issue, answer.Details[0].Description
	}
	return cmp.Or(code, answer.Name), cmp.Or(detail, answer.Message)
}

func loginOf(p *partner.Partner) login {
	return login{baseURL.Of(p), clientID.Of(p), clientSecret.Of(p)}
}

func (s *Provider) token(ctx context.Context, who login) (string, error) {
	if known, ok := s.tokens.Get(who); ok && time.Now().Before(known.renewAt) {
		return known.text, nil
	}
	granted, err := remote.Send[struct {
		Token           string `json:"access_token"`
		LifetimeSeconds int64  `json:"expires_in"`
	}](ctx, s.api, outbound.Request{
		Method: http.MethodPost, URL: who.baseURL + "/v1/oauth2/token", Body: []byte("grant_type=client_credentials"),
		Header: http.Header{
			"Authorization": {"Basic " + base64.StdEncoding.EncodeToString([]byte(who.id+":"+who.secret))},
			"Content-Type":  {"application/x-www-form-urlencoded"},
		},
	})
	if err != nil {
		// Whatever the status, it says nothing of the request that the token was for.
		return "", payments.ErrUnknown.Saying("%v", err)
	}
	s.tokens.Add(who, token{granted.Token, time.Now().Add(time.Duration(granted.LifetimeSeconds) * time.Second / 2)})
	return granted.Token, nil
}

// send makes a request whose URL is a path. A token that PayPal has withdrawn is replaced once.
func send[T any](ctx context.Context, s *Provider, p *partner.Partner, request outbound.Request) (answer T, err error) {
	who, header := loginOf(p), http.Header{"Content-Type": {"application/json"}}
	maps.Copy(header, request.Header)
	request.URL, request.Header = who.baseURL+request.URL, header
	for range 2 {
		var bearer string
		if bearer, err = s.token(ctx, who); err != nil {
			break
		}
		header.Set("Authorization", "Bearer "+bearer)
		if answer, err = remote.Send[T](ctx, s.api, request); remote.FailureOf(err).Status != http.StatusUnauthorized {
			break
		}
		s.tokens.Remove(who)
	}
	return answer, err
}

// keyed is a POST that PayPal carries out once for the call's key.
func keyed[T any](call payments.Call, path string, body T) outbound.Request {
	return outbound.Request{
		Method: http.MethodPost, URL: path, Body: remote.JSON(body),
		Header: http.Header{"Paypal-Request-Id": {call.Key}, "Prefer": {"return=representation"}},
	}
}
