package payments_test

import (
	"errors"
	"net/http"
	"sync"
	"testing"

	"potluck/platform/payments"
	"potluck/platform/testing/providertest"
)

func holdAt(t *testing.T, name string) (live, *providertest.Checkout) {
	t.Parallel()
	l := startLive(t, name, payments.Draft{HoldOnly: true})
	return l, l.fake.Pay(l.URL)
}

func (l live) wantHeld(minor int64) {
	l.t.Helper()
	if held, _ := l.fake.Funds(); held != minor {
		l.t.Errorf("the provider holds %d, want %d", held, minor)
	}
}

func (l live) confirm() error {
	_, err := l.Server.Payments.Confirm(l.t.Context(), l.fake.Partner(), l.ID)
	return err
}

func TestOnlyAmazonRenewsAHold(t *testing.T) {
	t.Parallel()
	for _, name := range providertest.Real {
		t.Run(name, func(t *testing.T) {
			l, _ := holdAt(t, name)
			if underWay := l.Renew(l.fake.Partner()); underWay != (name == payments.Amazon) {
				t.Errorf("a renewal is under way: %v", underWay)
			}
			l.Settle()
			l.wantHeld(3000)
		})
	}
}

func TestRenewalsEndWithinThePayersPermission(t *testing.T) {
	l, _ := holdAt(t, payments.Amazon)
	renewals := 0
	for l.fake.Wait(28 * day); l.Renew(l.fake.Partner()) && renewals < 10; l.fake.Wait(28 * day) {
		renewals++
		l.Settle()
	}
	if l.wantHeld(3000); renewals != 5 {
		t.Errorf("the hold was renewed %d times", renewals)
	}
	l.fake.Wait(3 * day)
	l.Want("", payments.Authorized, payments.Expired)
}

func TestRenewalThatIsCutOffLeavesOneHold(t *testing.T) {
	t.Parallel()
	for name, mishap := range map[string]providertest.Mishap{
		"no answer to the cancellation": {Pattern: "DELETE", HangUp: true},
		"no new charge":                 {Pattern: "POST /v2/charges$", Status: http.StatusInternalServerError},
		"no answer to the new charge":   {Pattern: "POST /v2/charges$", HangUp: true},
	} {
		for _, captures := range []bool{true, false} {
			t.Run(name, func(t *testing.T) {
				l, checkout := holdAt(t, payments.Amazon)
				l.fake.Wait(28 * day)
				mend := l.fake.Suffer(mishap)
				l.Renew(l.fake.Partner())
				l.Sync()
				checkout.Webhook(providertest.Paid).Send() // Amazon tells of the old charge's end.
				if captures {
					must(t, l.Capture(3000))
				} else {
					must(t, l.Void())
				}
				mend()
				l.Settle()
				if l.wantHeld(0); captures {
					l.wantPaid()
				} else {
					l.Want("", payments.Authorized, payments.Canceled)
				}
			})
		}
	}
}

func TestReadsThatRaceARenewalDoNotEndTheHold(t *testing.T) {
	l, _ := holdAt(t, payments.Amazon)
	for range 4 {
		l.fake.Wait(28 * day)
		var readers sync.WaitGroup
		for range 4 {
			readers.Go(func() {
				for range 3 {
					l.Sync()
				}
			})
		}
		l.Renew(l.fake.Partner())
		readers.Wait()
		l.Settle()
		l.wantHeld(3000)
	}
	l.Want("", payments.Authorized)
}

func TestHoldStandsIfAmazonWillNotLetItBeReplaced(t *testing.T) {
	l, _ := holdAt(t, payments.Amazon)
	l.fake.Wait(28 * day)
	l.fake.Suffer(providertest.Mishap{Pattern: "/chargePermissions/", Status: http.StatusNotFound})
	l.Renew(l.fake.Partner())
	l.Settle()
	if l.wantHeld(3000); l.Renew(l.fake.Partner()) {
		t.Error("a renewal that was refused is tried again")
	}
	l.Want("", payments.Authorized)
}

func TestPayPalHoldIsReauthorizedOnceAndCanStillBeVoided(t *testing.T) {
	l, _ := holdAt(t, payments.PayPal)
	must(t, l.confirm())
	l.fake.Wait(4 * day)
	mend := l.fake.Suffer(providertest.Mishap{Pattern: "/reauthorize", HangUp: true})
	if err := l.confirm(); !errors.Is(err, payments.ErrUnknown) {
		t.Errorf("a reauthorization with no answer gave %v", err)
	}
	mend()
	asked := len(l.fake.Exchanges("/reauthorize"))
	l.fake.Wait(4 * day)
	must(t, l.confirm())
	if again := len(l.fake.Exchanges("/reauthorize")); asked == 0 || again != asked {
		t.Errorf("PayPal was asked %d times, and then %d", asked, again)
	}
	must(t, l.Void())
	l.Settle()
	l.wantHeld(0)
}

func TestHoldIsCapturedThoughPayPalWillNotReauthorize(t *testing.T) {
	l, _ := holdAt(t, payments.PayPal)
	l.fake.Wait(4 * day)
	for _, mishap := range []providertest.Mishap{
		{Status: http.StatusUnprocessableEntity, Code: "REAUTHORIZATION_NOT_SUPPORTED"}, {Status: http.StatusForbidden, Code: "PERMISSION_DENIED"},
	} {
		mishap.Pattern, mishap.Once = "/reauthorize", true
		l.fake.Suffer(mishap)
		must(t, l.confirm())
	}
	must(t, l.Capture(3000))
	l.Settle()
	l.wantPaid()
}
