package amazon

import (
	"context"
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"potluck/platform/money"
	"potluck/platform/outbound"
	"potluck/platform/partner"
	"potluck/platform/payments"
	"potluck/platform/payments/remote"
)

const (
	algorithm       = "AMZN-PAY-RSASSA-PSS-V2"
	saltBytes       = 32
	timeLayout      = "20060102T150405Z"
	rememberedKeys  = 1000
	unknownToAmazon = "S00-0000000-0000000"
)

// Provider implements payments.Connector and payments.Embedder.
type Provider struct {
	api remote.API
	// keys are by their PEM text, since parsing one costs more than signing with it.
	keys         *lru.Cache[string, *rsa.PrivateKey]
	certificates *lru.Cache[string, *rsa.PublicKey]
}

// New returns the provider.
func New(client *outbound.Client) *Provider {
	// Only a size below 1 fails.
	keys, _ := lru.New[string, *rsa.PrivateKey](rememberedKeys)
	certificates, _ := lru.New[string, *rsa.PublicKey](rememberedKeys)
	return &Provider{keys: keys, certificates: certificates, api: remote.API{
		Title: "Amazon Pay", Outbound: client, Explain: explain, Busy: []string{"DuplicateIdempotencyKey", "TransactionInProgress"},
	}}
}

// Check implements payments.Connector. Amazon checks a signature before it looks for what was asked.
func (s *Provider) Check(ctx context.Context, p *partner.Partner) error {
	_, err := get[struct{}](ctx, s, p, "chargePermissions/"+unknownToAmazon)
	if remote.FailureOf(err).Code == "ResourceNotFound" {
		return nil
	}
	return err
}

func explain(body []byte) (code, detail string) {
	var answer struct{ ReasonCode, Message string }
	_ = json.Unmarshal(body, &answer) // A proxy's page has no code.
	return answer.ReasonCode, answer.Message
}

type request struct {
	method, path, key string
	body              []byte
}

func get[T any](ctx context.Context, s *Provider, p *partner.Partner, path string) (T, error) {
	return send[T](ctx, s, p, request{method: http.MethodGet, path: path})
}

func send[T any](ctx context.Context, s *Provider, p *partner.Partner, r request) (answer T, err error) {
	home, path := regionOf(p), "/v2/"+r.path
	if name, inKey := environmentOf(p); !inKey {
		path = "/" + name + path
	}
	_, host, _ := strings.Cut(home.apiURL, "://")
	fields := map[string]string{
		"accept": "application/json", "content-type": "application/json",
		"x-amz-pay-date": time.Now().UTC().Format(timeLayout), "x-amz-pay-host": host, "x-amz-pay-region": home.code,
	}
	if r.key != "" {
		fields["x-amz-pay-idempotency-key"] = r.key
	}
	names, header, lines := slices.Sorted(maps.Keys(fields)), http.Header{}, ""
	for _, name := range names {
		header.Set(name, fields[name])
		lines += name + ":" + fields[name] + "\n"
	}
	signed := strings.Join(names, ";")
	signature, err := s.sign(p, fmt.Appendf(nil, "%s\n%s\n\n%s\n%s\n%x", r.method, path, lines, signed, sha256.Sum256(r.body)))
	if err != nil {
		return answer, err
	}
	header.Set("Authorization", fmt.Sprintf("%s PublicKeyId=%s, SignedHeaders=%s, Signature=%s", algorithm, keyID.Of(p), signed, signature))
	return remote.Send[T](ctx, s.api, outbound.Request{Method: r.method, URL: home.apiURL + path, Header: header, Body: r.body})
}

func (s *Provider) sign(p *partner.Partner, content []byte) (string, error) {
	key, known := s.keys.Get(privateKey.TextOf(p))
	if !known {
		if key = privateKey.Of(p); key == nil {
			return "", payments.ErrUnknown.Saying("The partner has no %s.", privateKey.Key)
		}
		s.keys.Add(privateKey.TextOf(p), key)
	}
	digest := sha256.Sum256(fmt.Appendf(nil, "%s\n%x", algorithm, sha256.Sum256(content)))
	signature, err := rsa.SignPSS(rand.Reader, key, crypto.SHA256, digest[:], &rsa.PSSOptions{SaltLength: saltBytes})
	return base64.StdEncoding.EncodeToString(signature), err
}

type price struct {
	Amount   string         `json:"amount"`
	Currency money.Currency `json:"currencyCode"`
}

func priceOf(amount money.Amount) price { return price{amount.Decimal(), amount.Currency} }

func (s *Provider) parse(p price) (money.Amount, error) {
	amount, err := money.Parse("", p.Amount, p.Currency)
	if err != nil {
		return amount, s.api.Garbled("amount")
	}
	return amount, nil
}
