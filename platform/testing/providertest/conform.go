package providertest

import (
	"errors"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"potluck/platform/payments"
	"potluck/platform/testing/apitest"
)

// Payer is somebody who pays one partner in one way, and that payer's bank.
type Payer interface {
	// Approve agrees to pay at a link, and returns the address that the payer is sent back to.
	Approve(payURL string) string
	// Spoil makes the bank decline the capture of what has been approved.
	Spoil()
	// Funds is what the bank itself says is held, and has been taken and not given back, in minor units.
	Funds() (held, taken int64)
	// Wait lets time pass for the partner and for the bank.
	Wait(time.Duration)
}

type trial struct {
	Order
	payer Payer
}

// Conform runs the suite. Each call of begin gives a new partner, on a server with Shop, and a payer
// who has 30.00 USD. A hold must last for holdLifetime.
func Conform(t *testing.T, holdLifetime time.Duration, begin func(*testing.T) (*apitest.Client, Payer)) {
	for name, test := range map[string]struct {
		holdOnly bool
		run      func(trial)
	}{
		"racing returns credit once":             {false, trial.racingReturns},
		"an unpaid link expires":                 {false, trial.unpaidLink},
		"a payer gives up":                       {false, trial.givingUp},
		"racing refunds stay within the capture": {false, trial.racingRefunds},
		"a hold is captured and refunded whole":  {true, trial.wholeCapture},
		"part of a hold is captured":             {true, trial.partialCapture},
		"a declined capture credits nothing":     {true, trial.declinedCapture},
		"a voided hold is released":              {true, trial.voidedHold},
		"a hold expires":                         {true, func(c trial) { c.expiredHold(holdLifetime) }},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			shop, payer := begin(t)
			test.run(trial{Start(t, shop, payments.Draft{HoldOnly: test.holdOnly}), payer})
		})
	}
}

func (c trial) arrives(address string, status payments.Status) {
	c.t.Helper()
	if got := c.Get(address).Want(http.StatusSeeOther).Header.Get("Location"); got != "https://shop.example/"+string(status) {
		c.t.Fatalf("the payer went on to %s, want the page for %s", got, status)
	}
}

func (c trial) hold() {
	c.t.Helper()
	c.arrives(c.payer.Approve(c.URL), payments.Authorized)
	c.Want("", payments.Authorized)
	c.wantFunds(3000, 0)
}

func (c trial) wantFunds(held, taken int64) {
	c.t.Helper()
	if gotHeld, gotTaken := c.payer.Funds(); gotHeld != held || gotTaken != taken {
		c.t.Errorf("the bank holds %d and has taken %d, want %d and %d", gotHeld, gotTaken, held, taken)
	}
}

func (c trial) wantError(err, want error) {
	c.t.Helper()
	if !errors.Is(err, want) {
		c.t.Errorf("the request gave %v, want %v", err, want)
	}
}

func (c trial) racingReturns() {
	back := c.payer.Approve(c.URL)
	if statuses := apitest.Race(4, func(int) *apitest.Response { return c.Get(back) }); statuses[http.StatusSeeOther] != 4 {
		c.t.Errorf("the statuses are %v", statuses)
	}
	c.arrives(back, payments.Captured)
	c.Want("30.00 USD", payments.Captured)
	c.wantFunds(0, 3000)
}

func (c trial) unpaidLink() {
	c.Get(c.URL)
	c.Get(c.URL + "/return").Want(http.StatusSeeOther)
	c.Want("")
	c.payer.Wait(payments.LinkLifetime)
	c.Get(c.URL).Want(http.StatusOK, "Expired")
	c.Want("", payments.Expired)
}

func (c trial) givingUp() {
	c.Get(c.URL)
	c.arrives(c.URL+"/cancel", payments.Canceled)
	c.Want("", payments.Canceled)
	c.wantFunds(0, 0)
}

func (c trial) racingRefunds() {
	c.wantError(c.Refund(700), payments.ErrState)
	c.arrives(c.payer.Approve(c.URL), payments.Captured)
	var (
		group    sync.WaitGroup
		accepted atomic.Int32
	)
	for range 5 {
		group.Go(func() {
			if err := c.Refund(1400); err == nil {
				accepted.Add(1)
			} else {
				c.wantError(err, payments.ErrOverRefund)
			}
		})
	}
	group.Wait()
	c.Settle()
	if accepted.Load() != 2 {
		c.t.Errorf("%d refunds were accepted, want 2", accepted.Load())
	}
	c.Want("2.00 USD", payments.Captured)
	c.wantFunds(0, 200)
}

func (c trial) wholeCapture() {
	c.hold()
	must(c.t, c.Capture(3000))
	c.Settle()
	c.Want("30.00 USD", payments.Authorized, payments.Captured)
	c.wantFunds(0, 3000)
	must(c.t, c.Refund(3000))
	c.Settle()
	c.Want("", payments.Authorized, payments.Captured)
	c.wantFunds(0, 0)
}

func (c trial) partialCapture() {
	c.hold()
	if c.Capture(3001) == nil {
		c.t.Error("more than the hold was accepted")
	}
	must(c.t, c.Capture(1250))
	c.wantError(c.Void(), payments.ErrState)
	c.Settle()
	c.wantError(c.Refund(1251), payments.ErrOverRefund)
	c.Want("12.50 USD", payments.Authorized, payments.Captured)
	c.wantFunds(0, 1250)
}

func (c trial) declinedCapture() {
	c.hold()
	c.payer.Spoil()
	must(c.t, c.Capture(3000))
	c.Settle()
	c.Want("", payments.Authorized, payments.Failed)
	c.wantFunds(0, 0)
}

func (c trial) voidedHold() {
	c.hold()
	must(c.t, c.Void())
	c.wantError(c.Capture(3000), payments.ErrState)
	c.Settle()
	c.Want("", payments.Authorized, payments.Canceled)
	c.wantFunds(0, 0)
}

func (c trial) expiredHold(lifetime time.Duration) {
	c.hold()
	c.payer.Wait(lifetime - time.Hour)
	c.Want("", payments.Authorized)
	c.payer.Wait(time.Hour + time.Minute)
	c.wantError(c.Capture(3000), payments.ErrState)
	c.Want("", payments.Authorized, payments.Expired)
	c.wantFunds(0, 0)
}
