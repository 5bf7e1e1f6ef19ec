package payments_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"potluck/platform/partner"
	"potluck/platform/payments/stripe"
	"potluck/platform/testing/providertest"
)

func FuzzStripeSignatureCoversOnlyItsBody(f *testing.F) {
	f.Add("", "", `{"data": {"object": {"payment_intent": "pi_1"}}}`)
	f.Add("t=1,", ",v1=,v0", `[`)
	f.Add("v1==, ", "0", "")
	p := suite.Shared(f).Add(f, partner.Draft{Settings: map[string]string{"stripe.webhook_secret": "whsec_hamper"}}).Partner()
	f.Fuzz(func(t *testing.T, before, after, body string) {
		accepts := func(header, body string) bool {
			_, err := stripe.New(nil).Notice(t.Context(), p, http.Header{"Stripe-Signature": {header}}, []byte(body))
			return err == nil
		}
		signature := providertest.SignForStripe(body, time.Now())
		stale := providertest.SignForStripe(body, time.Now().Add(-time.Hour))
		stamp, _, _ := strings.Cut(signature, ",")
		switch {
		case !accepts(signature, body):
			t.Fatal("a signed body was refused")
		case accepts(before+signature+after, body+" "), accepts(before+stale+after, body), accepts(before+stamp+after, body):
			t.Fatal("a body was accepted with no fresh signature of its own")
		}
	})
}
