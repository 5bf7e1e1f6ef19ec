package payments_test

import (
	"errors"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"potluck/platform/payments"
	"potluck/platform/testing/apitest"
	"potluck/platform/testing/providertest"
)

// These are faults that other integrations have had. The expired hold is among the group purchase tests.

const (
	captures = "POST .*/capture$"
	refunds  = "POST .*/refunds?$"
	reads    = "GET .*/(orders|sessions|checkoutSessions|charges)/"
)

func TestWebhookBeforeTheReturnCapturesOnce(t *testing.T) {
	atEach(t, func(t *testing.T, l live) {
		checkout := l.fake.Open(l.URL).Approve()
		checkout.Notify(providertest.Paid)
		if l.name != payments.Amazon { // Its sessions are known only from the return.
			l.wantPaid()
		}
		if got := checkout.Return(); got != "https://shop.example/captured" {
			t.Errorf("the payer went on to %s", got)
		}
		l.wantPaid()
	})
}

func TestTwoReturnsAndAWebhookAtOnceCreditOnce(t *testing.T) {
	atEach(t, func(t *testing.T, l live) {
		checkout := l.fake.Open(l.URL).Approve()
		l.fake.Suffer(providertest.Mishap{Pattern: captures, Status: 409, Once: true})
		statuses := apitest.Race(3, func(i int) *apitest.Response {
			if i == 0 {
				return checkout.Webhook(providertest.Paid).Send()
			}
			back := l.Get(checkout.ReturnURL)
			if got := back.Header.Get("Location"); got != "https://shop.example/captured" {
				t.Errorf("a browser went on to %q", got)
			}
			return back
		})
		if statuses[http.StatusOK] != 1 {
			t.Errorf("the statuses are %v", statuses)
		}
		l.wantPaid()
	})
}

func TestDuplicateWebhooksCreditOnce(t *testing.T) {
	atEach(t, func(t *testing.T, l live) {
		checkout := l.fake.Open(l.URL)
		checkout.Return()
		webhook := checkout.Approve().Webhook(providertest.Paid)
		if statuses := apitest.Race(10, func(int) *apitest.Response { return webhook.Send() }); statuses[http.StatusOK] != 10 {
			t.Errorf("the statuses are %v", statuses)
		}
		checkout.Notify(providertest.Paid)
		l.wantPaid()
	})
}

func TestDeclineAndSuccessInEitherOrderEndPaid(t *testing.T) {
	atEach(t, func(t *testing.T, l live) {
		checkout := l.fake.Open(l.URL)
		checkout.TryBadCard()
		declined := checkout.Webhook(providertest.Declined)
		declined.Send().Want(http.StatusOK)
		if got := checkout.Return(); got != l.URL {
			t.Errorf("the payer went on to %s", got)
		}
		l.Want("")
		checkout.Approve().Notify(providertest.Paid)
		declined.Send().Want(http.StatusOK)
		l.wantPaid()
	})
}

func TestLostAnswersMoveMoneyOnce(t *testing.T) {
	for name, between := range map[string]func(*providertest.Fake){"at once": func(*providertest.Fake) {}, "after the key expired": (*providertest.Fake).ForgetKeys} {
		t.Run(name, func(t *testing.T) {
			atEach(t, func(t *testing.T, l live) {
				checkout := l.fake.Open(l.URL).Approve()
				// Once the request has arrived, no answer gets back at all.
				loseAnswer := func(pattern string, ask func()) {
					mend := l.fake.Suffer(providertest.Mishap{Pattern: pattern, HangUp: true})
					ask()
					if len(l.fake.Exchanges(pattern)) == 0 {
						t.Fatal("the request was never made")
					}
					between(l.fake)
					mend()
				}
				loseAnswer(captures, func() {
					if back := l.Get(checkout.ReturnURL); back.Header.Get("Location") == l.URL {
						t.Error("the payer was sent to pay again")
					}
				})
				l.fake.Wait(2 * time.Minute)
				l.wantPaid()
				loseAnswer(refunds, func() {
					must(t, l.Refund(1000))
					l.Sync()
				})
				l.Settle()
				l.wantKept("20.00 USD", 2000)
			})
		})
	}
}

func TestCompletedOrderWithoutACaptureIsNotCredited(t *testing.T) {
	atEach(t, func(t *testing.T, l live) {
		declined := l.fake.Open(l.URL).Approve()
		declined.Decide(payments.StageDeclined)
		declined.Return()
		l.Want("", payments.Failed)

		second := providertest.Start(t, l.fake.Shop, payments.Draft{})
		pending := l.fake.Open(second.URL).Approve()
		pending.Decide(payments.StagePending)
		pending.Return()
		l.wantKept("", 0)
		pending.Decide(payments.StageCaptured)
		pending.Notify(providertest.Paid)
		l.wantKept("30.00 USD", 3000)
	})
}

func TestWebhookIsVerifiedByItsVeryBytes(t *testing.T) {
	atEach(t, func(t *testing.T, l live) {
		webhook := l.fake.Open(l.URL).Approve().Webhook(providertest.Paid)
		webhook.Send().Want(http.StatusOK)
		sent := string(l.fake.Exchanges("verify-webhook-signature")[0].Body)
		for _, fragile := range []string{"Crème & <fraises>", `\u00e9`, ": {}", "1.0", webhook.Body} {
			if !strings.Contains(sent, fragile) {
				t.Errorf("PayPal was asked about %s, which lacks %s", sent, fragile)
			}
		}
		l.wantPaid()
	}, payments.PayPal)
}

func TestLackOfPermissionIsReportedAndNotRetried(t *testing.T) {
	t.Parallel()
	for name, pattern := range map[string]string{"read": reads, "capture": captures, "refund": refunds} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l := startLive(t, payments.PayPal, payments.Draft{Payee: "somebody@example.com"})
			checkout := l.fake.Open(l.URL).Approve()
			mend := l.fake.Suffer(providertest.Mishap{Pattern: pattern, Status: 403, Code: "PERMISSION_DENIED"})
			if l.Get(checkout.ReturnURL); name == "refund" {
				must(t, l.Refund(500))
				l.Settle()
				intents, err := payments.Intents(t.Context(), l.Server.DB, l.Partner(), l.ID)
				if err != nil || intents[0].Status != payments.IntentRefused || !strings.Contains(intents[0].Refusal, "PERMISSION_DENIED") {
					t.Errorf("the intents are %+v, %v", intents, err)
				}
				l.wantPaid()
				mend()
				must(t, l.Refund(500))
				l.Settle()
				l.wantKept("25.00 USD", 2500)
				return
			}
			asked := len(l.fake.Exchanges(pattern))
			l.fake.Wait(time.Hour)
			if l.wantStuck("PERMISSION_DENIED").NextCheck != nil || len(l.fake.Exchanges(pattern)) != asked {
				t.Error("the request is being repeated")
			}
			l.wantKept("", 0)
			if err := l.retry(); !errors.Is(err, payments.ErrUnknown) || !strings.Contains(err.Error(), "PERMISSION_DENIED") {
				t.Errorf("the retry gave %v", err)
			}
			mend()
			must(t, l.retry())
			l.wantPaid()
			l.wantStuck("")
		})
	}
}

func TestSweeperRacingTheReturnNeverStrandsMoney(t *testing.T) {
	atEach(t, func(t *testing.T, l live) {
		for range 3 {
			o := providertest.Start(t, l.fake.Shop, payments.Draft{ExpiresAt: l.fake.Partner().Now().Add(time.Minute)})
			checkout := l.fake.Open(o.URL)
			checkout.Return()
			checkout.Approve()
			apitest.Race(2, func(i int) *apitest.Response {
				if i == 0 {
					return o.Get(checkout.ReturnURL)
				}
				_ = o.Void() // The payer may have won.
				l.fake.Wait(time.Minute)
				return o.Get(o.URL)
			})
			o.Settle()
		}
		l.fake.Wait(time.Hour)
		var booked int64
		must(t, l.Server.DB.Get(&booked, `
			SELECT coalesce(sum(balance), 0) FROM ledger.balances WHERE partner_id = $1 AND name = 'shop:sales'`, l.Partner().ID))
		if held, taken := l.fake.Funds(); held != 0 || taken != booked {
			t.Errorf("the provider holds %d and has taken %d, but the books have %d", held, taken, booked)
		}
	})
}

func TestVoidFindsASessionThatWasCompletedUnseen(t *testing.T) {
	atEach(t, func(t *testing.T, l live) {
		mend := l.fake.Suffer(providertest.Mishap{Pattern: "/complete$", HangUp: true})
		l.Get(l.fake.Approve(l.URL)).Want(http.StatusAccepted, "no need to pay again")
		mend()
		must(t, l.Void())
		l.Settle()
		l.Want("", payments.Canceled)
		if held, _ := l.fake.Funds(); held != 0 {
			t.Errorf("%d is still held", held)
		}
	}, payments.Amazon)
}

func TestUnknownCheckoutIsClosedButAFailingOneIsNot(t *testing.T) {
	atEach(t, func(t *testing.T, l live) {
		checkout := l.fake.Open(l.URL)
		checkout.Return()
		reference := func() string {
			payment, err := payments.Get(t.Context(), l.Server.DB, l.Partner(), l.ID)
			must(t, err)
			return payment.Reference
		}
		mend := l.fake.Suffer(providertest.Mishap{Pattern: reads, Status: 500})
		if l.fake.Wait(time.Hour); reference() == "" {
			t.Error("a 500 closed the checkout")
		}
		mend()
		checkout.Forget()
		l.fake.Wait(time.Hour)
		asked := len(l.fake.Exchanges(reads))
		if l.fake.Wait(day); reference() != "" || len(l.fake.Exchanges(reads)) != asked {
			t.Error("a checkout that is gone is still being read")
		}
		l.Want("")
		l.fake.Pay(l.URL)
		l.wantPaid()
	})
}

func TestTypedReturnURLCreditsNothing(t *testing.T) {
	atEach(t, func(t *testing.T, l live) {
		other := providertest.Start(t, l.fake.Shop, payments.Draft{})
		theirs, err := url.Parse(l.fake.Approve(other.URL))
		must(t, err)
		own := l.fake.Open(l.URL)
		for _, typed := range []string{l.URL + "/return?" + theirs.RawQuery, l.URL + "/return?amazonCheckoutSessionId=..%2F", own.ReturnURL} {
			if got := l.Get(typed).Want(http.StatusSeeOther).Header.Get("Location"); got != l.URL {
				t.Errorf("%s led to %s", typed, got)
			}
		}
		l.Want("")
		l.wantKept("", 0)
	})
}
