package grouppurchase_test

import (
	"context"
	"errors"
	"sync"

	"potluck/platform/app"
	"potluck/platform/payments"
	"potluck/platform/payments/sandbox"
	"potluck/platform/testing/apitest"
)

// bank is the sandbox provider with mishaps that a test can switch on for its own merchant.
type bank struct{ *sandbox.Provider }

type mishap struct {
	partner string
	call    string
}

var (
	mishaps sync.Map
	// payouts has the amount under each key that a payout was made with.
	payouts sync.Map

	// errLost stands for a call that took effect, but whose answer never came.
	errLost    = errors.New("the answer was lost")
	errRefused = &payments.Refusal{Reason: "the account is restricted"}
)

type payoutKey struct {
	partner string
	key     string
}

func installBank(services *app.Services) app.Module {
	services.Payments.Use(payments.Sandbox, bank{sandbox.New(services.DB)})
	return app.Module{Name: "bank"}
}

// spoil makes one sort of call end in err until mend is called.
func spoil(shop *apitest.Client, call string, err error) (mend func()) {
	key := mishap{shop.Name, call}
	mishaps.Store(key, err)
	return func() { mishaps.Delete(key) }
}

func attempt(call payments.Call, name string, act func() error) error {
	stored, _ := mishaps.Load(mishap{call.Partner.Name, name})
	spoiled, _ := stored.(error)
	if spoiled != nil && !errors.Is(spoiled, errLost) {
		return spoiled
	}
	return errors.Join(act(), spoiled)
}

func (b bank) Read(ctx context.Context, call payments.Call) (state payments.State, err error) {
	err = attempt(call, "read", func() error {
		state, err = b.Provider.Read(ctx, call)
		return err
	})
	return state, err
}

func (b bank) Capture(ctx context.Context, call payments.Call) (state payments.State, err error) {
	err = attempt(call, "capture", func() error {
		state, err = b.Provider.Capture(ctx, call)
		return err
	})
	return state, err
}

func (b bank) Refund(ctx context.Context, call payments.Call) error {
	return attempt(call, "refund", func() error { return b.Provider.Refund(ctx, call) })
}

func (b bank) PayOut(_ context.Context, call payments.Call) error {
	return attempt(call, "payout", func() error {
		payouts.Store(payoutKey{call.Partner.Name, call.Key}, call.Amount.Minor)
		return nil
	})
}

// atBank returns, in minor units, what the provider itself has taken, given back and paid out for a merchant.
func (p purchase) atBank() (totals [3]int64) {
	p.t.Helper()
	err := p.Server.DB.QueryRow(`
		SELECT coalesce(sum(captured), 0), coalesce(sum((SELECT sum(value::bigint) FROM jsonb_each_text(refunds))), 0)
		FROM payments.sandbox_checkouts WHERE partner_id = $1`, p.Partner().ID).Scan(&totals[0], &totals[1])
	if err != nil {
		p.t.Fatal(err)
	}
	for key, amount := range payouts.Range {
		if key.(payoutKey).partner == p.Name {
			totals[2] += amount.(int64)
		}
	}
	return totals
}
