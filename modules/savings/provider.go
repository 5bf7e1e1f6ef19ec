package savings

import (
	"encoding/json"

	"potluck/platform/payments"
)

const credentialsPurpose = "savings credentials"

// Provider is a way to pay, as the protocol names it.
type Provider string

// Providers lists them all.
var Providers = []Provider{"PayPal", "Amazon", "Google"}

// Google Pay is offered through Stripe's checkout.
var platformProviders = map[Provider]string{"PayPal": payments.PayPal, "Amazon": payments.Amazon, "Google": payments.Stripe}

// Credentials has the account to pay at each provider. Where it has none, the partner's own is paid.
type Credentials map[Provider]string

func (s *Service) seal(credentials Credentials) []byte {
	plain, _ := json.Marshal(credentials) // Strings always encode.
	return s.Key.Seal(credentialsPurpose, plain)
}

func (s *Service) credentials(goal Goal) (credentials Credentials, err error) {
	plain, err := s.Key.Open(credentialsPurpose, goal.SealedCredentials)
	if err == nil {
		err = json.Unmarshal(plain, &credentials)
	}
	return credentials, err
}
