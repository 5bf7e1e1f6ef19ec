// Package amazon takes payments through Amazon Pay's Checkout v2.
package amazon

import (
	"cmp"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"strings"

	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/payments"
	"potluck/platform/payments/remote"
)

const leastKeyBits = 2048

// region is where a merchant account is registered.
type region struct {
	code, apiURL, scriptURL string
	most                    money.Amount
}

var regions = map[string]region{
	"us": {"na", "https://pay-api.amazon.com", "https://static-na.payments-amazon.com", money.USD.Minor(150_000_00)},
	"eu": {"eu", "https://pay-api.amazon.eu", "https://static-eu.payments-amazon.com", money.Currency("EUR").Minor(150_000_00)},
	"uk": {"eu", "https://pay-api.amazon.eu", "https://static-eu.payments-amazon.com", money.Currency("GBP").Minor(150_000_00)},
	"jp": {"jp", "https://pay-api.amazon.jp", "https://static-fe.payments-amazon.com", money.Currency("JPY").Minor(10_000_000)},
}

var (
	parseID = remote.Like(`[\w.-]+`, "letters, digits, dots, - and _")

	merchantID = partner.Define(partner.Definition{Key: "amazon.merchant_id", Help: "The partner's Amazon Pay merchant id."}, parseID)
	storeID    = partner.Define(partner.Definition{Key: "amazon.store_id", Help: "The store id from Integration Central."}, parseID)
	keyID      = partner.Define(partner.Definition{Key: "amazon.public_key_id", Help: "The id that Amazon gave the public key."}, parseID)
	privateKey = partner.Define(partner.Definition{
		Key: "amazon.private_key", Help: "The RSA private key, as PEM.", Secret: true,
	}, parseKey)
	regionName = partner.Define(partner.Definition{
		Key: "amazon.region", Help: "Where the merchant account is registered: us, eu, uk or jp.", Default: "us",
	}, func(key, text string) (string, error) { return input.ParseChoice(key, text, "us", "eu", "uk", "jp") })
	environment = partner.Define(partner.Definition{
		Key: "amazon.environment", Help: "live or sandbox, for a public key id that starts with neither.", Default: "live",
	}, func(key, text string) (string, error) { return input.ParseChoice(key, text, "live", "sandbox") })
	baseURL = partner.Define(partner.Definition{
		Key: "amazon.base_url", Help: "A stand-in for Amazon Pay's API, script and certificates. Without it, the region's own hosts.",
	}, remote.BaseURL)
)

// Settings describe a partner's Amazon Pay account.
var Settings = []partner.Definition{
	merchantID.Definition, storeID.Definition, keyID.Definition, privateKey.Definition,
	regionName.Definition, environment.Definition, baseURL.Definition,
}

func parseKey(name, text string) (*rsa.PrivateKey, error) {
	var key *rsa.PrivateKey
	if block, _ := pem.Decode([]byte(strings.ReplaceAll(text, `\n`, "\n"))); block != nil {
		// A key is in one of two encodings, and fails to parse as the other.
		parsed, _ := x509.ParsePKCS8PrivateKey(block.Bytes)
		if key, _ = parsed.(*rsa.PrivateKey); key == nil {
			key, _ = x509.ParsePKCS1PrivateKey(block.Bytes)
		}
	}
	if key == nil || key.N.BitLen() < leastKeyBits {
		return nil, fault.Field(name, "must be the whole text of a PEM file with an RSA private key of %d bits or more, and no passphrase", leastKeyBits)
	}
	return key, nil
}

// regionOf is the partner's region, with its hosts replaced if the partner has a stand-in for them.
func regionOf(p *partner.Partner) region {
	r := regions[regionName.Of(p)]
	if base := cmp.Or(baseURL.Of(p), r.apiURL); base != r.apiURL {
		r.apiURL, r.scriptURL = base, base
	}
	return r
}

// environmentOf also reports whether the key's id says which it is.
func environmentOf(p *partner.Partner) (name string, inKey bool) {
	for _, name := range []string{"live", "sandbox"} {
		if strings.HasPrefix(strings.ToLower(keyID.Of(p)), name) {
			return name, true
		}
	}
	return environment.Of(p), false
}

// Account implements payments.Connector.
func (s *Provider) Account(p *partner.Partner) payments.Account {
	return remote.Account(p, merchantID.Definition, storeID.Definition, keyID.Definition, privateKey.Definition)
}

// Admit implements payments.Connector.
func (s *Provider) Admit(p *partner.Partner, amount money.Amount, payee string) error {
	switch most := regionOf(p).most; {
	case payee != "" && payee != merchantID.Of(p):
		return remote.ErrUnsupported.Saying("Amazon Pay can pay only the partner's own merchant account.")
	case amount.Currency != most.Currency:
		return remote.ErrUnsupported.Saying("This Amazon Pay account takes only %s.", most.Currency)
	case amount.Minor > most.Minor:
		return remote.ErrUnsupported.Saying("Amazon Pay takes no more than %s.", most)
	}
	return nil
}
