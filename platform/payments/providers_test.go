package payments_test

import (
	"errors"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/payments"
	"potluck/platform/payments/amazon"
	"potluck/platform/testing/apitest"
	"potluck/platform/testing/providertest"
)

const day = 24 * time.Hour

// live is an order at a real provider's fake.
type live struct {
	providertest.Order
	t    *testing.T
	name string
	fake *providertest.Fake
}

func connect(t *testing.T, name string) *providertest.Fake {
	fake := providertest.New(t, suite.Shared(t), name)
	if name == payments.PayPal {
		t.Cleanup(func() { checkAgainstPayPal(t, fake.Exchanges("")) })
	}
	return fake
}

func startLive(t *testing.T, name string, draft payments.Draft) live {
	fake := connect(t, name)
	return live{providertest.Start(t, fake.Shop, draft), t, name, fake}
}

// atEach runs a test at the named providers, or at all three.
func atEach(t *testing.T, test func(*testing.T, live), names ...string) {
	t.Parallel()
	if names == nil {
		names = providertest.Real
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, startLive(t, name, payments.Draft{}))
		})
	}
}

// wantPaid checks that the order's whole amount was taken once, by the books and by the provider.
func (l live) wantPaid() {
	l.t.Helper()
	l.Want("30.00 USD", payments.Captured)
	l.wantKept("30.00 USD", 3000)
}

func (l live) wantKept(sales string, takenMinor int64) {
	l.t.Helper()
	if _, taken := l.fake.Funds(); taken != takenMinor || l.Balances()["shop:sales"] != sales {
		l.t.Errorf("the provider has taken %d and the books have %v, want %d and %q", taken, l.Balances(), takenMinor, sales)
	}
}

// wantStuck checks the admin's list for one payment whose reason has the words or, given none, for no payment.
func (l live) wantStuck(words string) (stuck payments.Stuck) {
	l.t.Helper()
	list, err := l.Server.Payments.Stuck(l.t.Context(), l.fake.Partner(), uuid.Nil, 10)
	must(l.t, err)
	if len(list) > 0 {
		stuck = list[0]
	}
	if (len(list) == 0) != (words == "") || !strings.Contains(stuck.Reason, words) {
		l.t.Errorf("%d payments are stuck, the first for %q, want %q", len(list), stuck.Reason, words)
	}
	return stuck
}

func (l live) retry() error {
	_, err := l.Server.Payments.Retry(l.t.Context(), l.fake.Partner(), l.ID)
	return err
}

func TestRealProvidersConform(t *testing.T) {
	t.Parallel()
	for _, name := range providertest.Real {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			providertest.Conform(t, providertest.HoldLifetimes[name], func(t *testing.T) (*apitest.Client, providertest.Payer) {
				fake := connect(t, name)
				return fake.Shop, fake
			})
		})
	}
}

func TestProviderThatIsNotSetUpIsAClearError(t *testing.T) {
	t.Parallel()
	shop := suite.Shared(t).Add(t, partner.Draft{})
	refuses := func(wanted, words string) {
		t.Helper()
		if _, err := providertest.TryStart(t, shop, payments.Draft{Provider: wanted}); !errors.Is(err, payments.ErrNoProvider) || !strings.Contains(err.Error(), words) {
			t.Errorf("asking for %q gave %v, want %q", wanted, err, words)
		}
	}
	refuses("", "No payment provider")
	refuses(payments.Sandbox, "No payment provider")
	refuses(payments.PayPal, "paypal.client_id")
	shop.Set("stripe.base_url=http://127.0.0.1:1", "stripe.secret_key=sk_test_1")
	refuses("", "set stripe.webhook_secret")
	shop.Set("stripe.webhook_secret=whsec_1", "payments.provider=Amazon")
	refuses("", "amazon.merchant_id")
}

func TestSettingsAreCheckedAndSecretsSealed(t *testing.T) {
	t.Parallel()
	shop := connect(t, payments.Stripe).Shop
	for key, value := range map[string]string{
		"stripe.secret_key": "pk_test_public", "amazon.private_key": "not a key", "paypal.base_url": "http://api.example.com",
		"stripe.base_url": "https://api.example.com/v1", "payments.provider": "sandbox",
	} {
		if _, err := shop.Server.Partners.Configure(t.Context(), shop.Partner().ID, map[string]string{key: value}); err == nil || !strings.HasPrefix(err.Error(), key) {
			t.Errorf("%s=%s gave %v", key, value, err)
		}
	}
	var stored string
	must(t, shop.Server.DB.Get(&stored, `SELECT settings FROM platform.partners WHERE name = $1`, shop.Name))
	if strings.Contains(stored, "sk_test") || strings.Contains(stored, "whsec_") {
		t.Errorf("the settings are stored as %s", stored)
	}
}

func TestCheckTellsRightCredentialsFromWrong(t *testing.T) {
	atEach(t, func(t *testing.T, l live) {
		check := func(want string) {
			t.Helper()
			found, err := l.Server.Payments.CheckProviders(t.Context(), l.Partner())
			if err != nil || len(found) != 1 || !found[0].Chosen || (found[0].Problem == "") != (want == "") || !strings.Contains(found[0].Problem, want) {
				t.Errorf("the check gave %+v, %v, want %q", found, err, want)
			}
		}
		check("")
		if l.name == payments.PayPal {
			l.Set("paypal.webhook_id=OTHER")
			check("no webhook")
		}
		l.Set(map[string]string{
			payments.Stripe: "stripe.secret_key=sk_test_old", payments.PayPal: "paypal.client_secret=old", payments.Amazon: "amazon.public_key_id=LIVE-OLD",
		}[l.name])
		check("does not accept the partner's credentials")
	})
}

func TestEachProvidersRulesOnAmountsAndPayees(t *testing.T) {
	t.Parallel()
	fakes := map[string]*providertest.Fake{}
	for _, name := range providertest.Real {
		fakes[name] = connect(t, name)
	}
	for _, test := range []struct{ provider, amount, payee, sent, refusal string }{
		{"stripe", "500 JPY", "acct_1", "unit_amount%5D=500&", ""},
		{"stripe", "500 ISK", "", "unit_amount%5D=50000&", ""},
		{"stripe", "1.230 KWD", "", "unit_amount%5D=1230&", ""},
		{"stripe", "1.234 KWD", "", "", "too many decimals"},
		{"stripe", "0.49 USD", "", "", "no less than 0.50 USD"},
		{"stripe", "1000000.00 USD", "", "", "as much as"},
		{"stripe", "5000 UGX", "", "", "UGX"},
		{"stripe", "5.00 USD", "somebody@example.com", "", "acct_"},
		{"paypal", "900 HUF", "somebody@example.com", `"value":"900"`, ""},
		{"paypal", "9.50 TWD", "", "", "whole amounts"},
		{"paypal", "9 KWD", "", "", "does not take KWD"},
		{"paypal", "9 USD", "somebody", "", "e-mail address"},
		{"amazon", "9 EUR", "", "", "only USD"},
		{"amazon", "150000.01 USD", "", "", "no more than"},
		{"amazon", "9 USD", "OTHER", "", "own merchant account"},
	} {
		fake := fakes[test.provider]
		number, currency, _ := strings.Cut(test.amount, " ")
		amount, err := money.Parse("amount", number, money.Currency(currency))
		must(t, err)
		o, err := providertest.TryStart(t, fake.Shop, payments.Draft{Amount: amount, Payee: test.payee})
		if test.refusal != "" {
			if err == nil || !strings.Contains(err.Error(), test.refusal) {
				t.Errorf("%v gave %v", test, err)
			}
			continue
		}
		must(t, err)
		checkout, made := fake.Pay(o.URL), fake.Exchanges("POST .*(sessions|orders)$")
		if sent := string(made[len(made)-1].Body); !strings.Contains(sent, test.sent) || checkout.Payee != test.payee {
			t.Errorf("%v sent %s", test, sent)
		}
		if !strings.Contains(o.Balances()["shop:sales"], amount.String()) {
			t.Errorf("%v booked %v", test, o.Balances())
		}
	}
}

func TestForgedNoticeIsRefused(t *testing.T) {
	atEach(t, func(_ *testing.T, l live) {
		checkout := l.fake.Open(l.URL).Approve()
		changed, bare := checkout.Webhook(providertest.Paid), checkout.Webhook(providertest.Paid)
		changed.Body = strings.NewReplacer("evt_", "evt-", "Crème", "Cream", "CHARGE", "REFUND").Replace(changed.Body)
		changed.Send().Want(http.StatusForbidden)
		for _, bare.Body = range []string{"", "{", "[]", "null"} {
			bare.Send().Want(http.StatusForbidden)
		}
		if stale := checkout.Webhook(providertest.Paid); l.name == payments.Stripe {
			stale.Header["Stripe-Signature"] = providertest.SignForStripe(stale.Body, time.Now().Add(-6*time.Minute))
			stale.Send().Want(http.StatusForbidden)
		}
		l.Post("/providers/sandbox/"+l.Name, "{}").Want(http.StatusNotFound)
		l.Want("")
	})
}

func TestAmazonCertificatesComeOnlyFromSNS(t *testing.T) {
	t.Parallel()
	for address, want := range map[string]bool{
		"https://sns.eu-west-1.amazonaws.com/a.pem": true, "http://sns.eu-west-1.amazonaws.com/a.pem": false,
		"https://sns.s3.amazonaws.com/a.pem": false, "https://sns.eu-west-1.amazonaws.com.example.com/a.pem": false,
	} {
		if amazon.TrustsCertificate(&partner.Partner{}, address) != want {
			t.Errorf("trust in %s is not %v", address, want)
		}
	}
}

func TestFailedCheckoutCanBeOpenedAgain(t *testing.T) {
	atEach(t, func(_ *testing.T, l live) {
		l.fake.Suffer(providertest.Mishap{Pattern: "POST .*(sessions|orders)$", Status: 500, Once: true})
		l.Get(l.URL).Want(http.StatusServiceUnavailable, "You have not been charged")
		l.fake.Pay(l.URL)
		l.wantPaid()
	}, payments.Stripe, payments.PayPal)
}

func TestPayoutIsMadeOnce(t *testing.T) {
	atEach(t, func(t *testing.T, l live) {
		key := uuid.New()
		payOut := func() error {
			return l.Server.Payments.PayOut(t.Context(), l.Partner(), l.name, key, money.USD.Minor(4200))
		}
		if err := payOut(); !errors.Is(err, payments.ErrNoPayout) {
			t.Fatalf("a payout to nobody gave %v", err)
		}
		l.Set("stripe.payout_account=acct_9", "paypal.payout_email=till@example.com")
		mend := l.fake.Suffer(providertest.Mishap{Pattern: "POST .*(transfers|payouts)$", HangUp: true})
		if payOut() == nil {
			t.Error("a payout with no answer passed for made")
		}
		mend()
		must(t, payOut())
		if made := l.fake.PaidOut(); !slices.Equal(made, []int64{4200}) {
			t.Errorf("the payouts are %v", made)
		}
	}, payments.Stripe, payments.PayPal)
}
