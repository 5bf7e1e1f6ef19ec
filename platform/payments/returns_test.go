package payments_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"potluck/platform/money"
	"potluck/platform/payments"
	"potluck/platform/testing/apitest"
	"potluck/platform/testing/providertest"
)

func TestRefundsAtTheProviderAreBookedOnce(t *testing.T) {
	atEach(t, func(t *testing.T, l live) {
		checkout := l.fake.Pay(l.URL)
		checkout.RefundThere(400)
		must(t, l.Refund(100))
		webhook := checkout.Webhook(providertest.Refunded)
		apitest.Race(4, func(int) *apitest.Response { return webhook.Send() })
		l.wantKept("25.00 USD", 2500)

		checkout.RefundThere(500)
		checkout.Notify(providertest.Refunded)
		l.wantKept("20.00 USD", 2000)

		checkout.RefundThere(2000) // No webhook tells of this one.
		l.fake.Wait(day + time.Minute)
		l.wantKept("", 0)
		if got := l.EventTypes(); !slices.Equal(got, slices.Repeat([]string{"payments.refunded_at_provider"}, 3)) {
			t.Errorf("the events are %v", got)
		}
	})
}

func TestDisputeIsWithheldUntilItIsWonOrLost(t *testing.T) {
	atEach(t, func(t *testing.T, l live) {
		checkout := l.fake.Pay(l.URL)
		must(t, l.Refund(500))
		l.Settle()
		for _, step := range []struct {
			stage           providertest.Dispute
			withheld, sales string
		}{
			{providertest.DisputeOpen, "-25.00 USD", "25.00 USD"}, {providertest.DisputeWon, "", "25.00 USD"},
			{providertest.DisputeOpen, "-25.00 USD", "25.00 USD"}, {providertest.DisputeLost, "", ""},
		} {
			checkout.SetDispute(step.stage)
			checkout.Notify(providertest.Disputed)
			checkout.Notify(providertest.Disputed)
			if got := l.Balances(); got["payments:disputed:"+l.name] != step.withheld || got["shop:sales"] != step.sales || l.Faults() != nil {
				t.Errorf("with a dispute %s the balances are %v, and the faults %v", step.stage, got, l.Faults())
			}
		}
		if got := l.EventTypes(); len(got) != 5 || got[4] != "payments.charged_back" {
			t.Errorf("the events are %v", got)
		}
	}, payments.Stripe, payments.PayPal)
}

func TestAmazonChargebackWaitsForAnAdmin(t *testing.T) {
	atEach(t, func(t *testing.T, l live) {
		checkout := l.fake.Pay(l.URL)
		checkout.SetDispute(providertest.DisputeLost)
		checkout.Notify(providertest.Disputed)
		checkout.Notify(providertest.Paid)
		l.wantStuck("chargeback")
		record := func(minor int64) error {
			return l.Server.Payments.RecordChargeback(t.Context(), l.Partner(), l.ID, money.USD.Minor(minor))
		}
		if err := record(3001); !errors.Is(err, payments.ErrOverRefund) {
			t.Errorf("too much gave %v", err)
		}
		must(t, errors.Join(record(3000), record(3000), l.retry()))
		l.wantKept("", 0)
		l.wantStuck("")
	}, payments.Amazon)
}

func TestRefundIsBookedOnlyOnceItIsCertain(t *testing.T) {
	atEach(t, func(t *testing.T, l live) {
		checkout := l.fake.Pay(l.URL)
		l.fake.DelayRefunds()
		for _, minor := range []int64{100, 200} {
			if must(t, l.Refund(minor)); l.Sync() {
				t.Fatal("a pending refund passed for decided")
			}
		}
		l.wantPaid()
		checkout.DecideRefund(0, payments.StageDeclined)
		checkout.DecideRefund(1, payments.StageCaptured)
		checkout.Notify(providertest.Refunded)
		l.wantKept("28.00 USD", 2800)

		checkout.DecideRefund(1, payments.StageDeclined)
		l.fake.Wait(2 * day)
		l.fake.Wait(2 * day)
		l.wantStuck("a refund failed afterwards")
	})
}

func TestReconciliationBacksOffAndEnds(t *testing.T) {
	atEach(t, func(t *testing.T, l live) {
		checkout := l.fake.Open(l.URL).Approve()
		mend := l.fake.Suffer(providertest.Mishap{Pattern: reads, Status: 500})
		l.Get(checkout.ReturnURL)
		l.wantStuck("")
		l.fake.Wait(2 * time.Hour)
		var waits []time.Duration
		for next := l.wantStuck("500").NextCheck; next != nil && len(waits) < 50; next = l.wantStuck("500").NextCheck {
			waits = append(waits, next.Sub(l.fake.Partner().Now()).Round(time.Hour))
			l.fake.Wait(next.Sub(l.fake.Partner().Now()))
		}
		if len(waits) != 17 || !slices.IsSorted(waits) || waits[0] != 2*time.Hour || waits[16] != day {
			t.Errorf("the waits are %v", waits)
		}
		mend()
		must(t, l.retry())
		l.wantStuck("")
		l.Want("", payments.Expired)
	}, payments.Stripe)
}
