package payments_test

import (
	"errors"
	"sync"
	"sync/atomic"
	"testing"

	"potluck/platform/partner"
	"potluck/platform/payments"
	"potluck/platform/payments/sandbox"
)

func heldOrder(t *testing.T) order {
	t.Helper()
	o := startOrder(t, suite.Partner(t), payments.Draft{HoldOnly: true})
	o.Pay(o.url, "approve")
	o.want("", payments.Authorized)
	return o
}

func TestPartOfAHoldIsCaptured(t *testing.T) {
	t.Parallel()
	o := heldOrder(t)
	if o.capture(3001) == nil {
		t.Error("more than the hold was accepted")
	}
	if err := o.capture(1250); err != nil {
		t.Fatal(err)
	}
	if err := o.void(); !errors.Is(err, payments.ErrState) {
		t.Errorf("a void after the capture gave %v", err)
	}
	o.settle()
	o.want("12.50 USD", payments.Authorized, payments.Captured)
}

func TestVoidedHoldCannotBeCaptured(t *testing.T) {
	t.Parallel()
	o := heldOrder(t)
	if err := o.void(); err != nil {
		t.Fatal(err)
	}
	if err := o.capture(3000); !errors.Is(err, payments.ErrState) {
		t.Errorf("the capture gave %v", err)
	}
	o.settle()
	o.want("", payments.Authorized, payments.Canceled)
}

func TestHoldExpires(t *testing.T) {
	t.Parallel()
	o := heldOrder(t)
	o.Wait(sandbox.HoldLifetime)
	if err := o.capture(3000); !errors.Is(err, payments.ErrState) {
		t.Errorf("the capture gave %v", err)
	}
	o.want("", payments.Authorized, payments.Expired)
}

func TestRacingRefundsStayWithinTheCapture(t *testing.T) {
	t.Parallel()
	o := startOrder(t, suite.Partner(t), payments.Draft{})
	o.Pay(o.url, "approve")
	var (
		group    sync.WaitGroup
		accepted atomic.Int32
	)
	for range 10 {
		group.Go(func() {
			if err := o.refund(700); err == nil {
				accepted.Add(1)
			} else if !errors.Is(err, payments.ErrOverRefund) {
				t.Error(err)
			}
		})
	}
	group.Wait()
	o.settle()
	if accepted.Load() != 4 {
		t.Errorf("%d refunds were accepted, want 4", accepted.Load())
	}
	o.want("2.00 USD", payments.Authorized, payments.Captured)
}

func TestLivePartnerNeverReachesTheSandbox(t *testing.T) {
	t.Parallel()
	live := suite.Shared(t).Add(t, partner.Draft{})
	for _, wanted := range []string{"", payments.Sandbox, payments.PayPal} {
		if name, err := live.Server.Payments.Resolve(live.Partner(), wanted); !errors.Is(err, payments.ErrNoProvider) {
			t.Errorf("asking for %q gave %q, %v", wanted, name, err)
		}
	}
}
