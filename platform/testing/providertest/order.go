// Package providertest has a stateful stand-in for each real payment provider, on loopback, and
// the conformance suite that every way to pay must pass.
package providertest

import (
	"context"
	"errors"
	"slices"
	"sync"
	"testing"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/app"
	"potluck/platform/database"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/payments"
	"potluck/platform/testing/apitest"
)

const purpose = "shop.order"

var heard = &listener{statuses: map[uuid.UUID][]payments.Status{}}

// Shop is the module that an Order needs on its server.
func Shop(*app.Services) app.Module {
	return app.Module{Name: "shop", Payments: map[string]payments.Listener{purpose: heard}}
}

// listener notes each status that it is told of.
type listener struct {
	mutex    sync.Mutex
	statuses map[uuid.UUID][]payments.Status
}

func (*listener) Lock(context.Context, *sqlx.Tx, *partner.Partner, payments.Payment) error {
	return nil
}

func (l *listener) Changed(_ context.Context, _ *sqlx.Tx, _ *partner.Partner, change payments.Change) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if change.After.Status != change.Before.Status {
		l.statuses[change.After.ID] = append(l.statuses[change.After.ID], change.After.Status)
	}
	return nil
}

func (*listener) Destination(_ context.Context, _ *partner.Partner, payment payments.Payment) (string, error) {
	return "https://shop.example/" + string(payment.Status), nil
}

// Order is a payment into the account shop:sales.
type Order struct {
	*apitest.Client
	ID  uuid.UUID
	URL string

	t *testing.T
}

// Start starts an order, of 30.00 USD unless the draft says otherwise.
func Start(t *testing.T, shop *apitest.Client, draft payments.Draft) Order {
	t.Helper()
	o, err := TryStart(t, shop, draft)
	must(t, err)
	return o
}

// TryStart is Start for an order that may be refused.
func TryStart(t *testing.T, shop *apitest.Client, draft payments.Draft) (Order, error) {
	o := Order{Client: shop.Anonymous(), t: t}
	draft.Purpose, draft.Subject, draft.Description = purpose, "1", "Two picnic hampers"
	draft.GiftCards = true
	if draft.Amount.Minor == 0 {
		draft.Amount = money.USD.Minor(3000)
	}
	err := o.transact(func(tx *sqlx.Tx, p *partner.Partner) (err error) {
		if draft.Account, err = shop.Server.Ledger.Pool(t.Context(), tx, p, "shop:sales", draft.Amount.Currency); err != nil {
			return err
		}
		payment, err := shop.Server.Payments.Start(t.Context(), tx, p, draft)
		o.ID, o.URL = payment.ID, shop.Server.Payments.URL(payment.Token)
		return err
	})
	return o, err
}

func (o Order) transact(work func(*sqlx.Tx, *partner.Partner) error) error {
	p := o.Partner()
	return database.Transact(o.t.Context(), o.Server.DB, func(tx *sqlx.Tx) error { return work(tx, p) })
}

// Capture asks for a capture.
func (o Order) Capture(minor int64) error {
	return o.transact(func(tx *sqlx.Tx, p *partner.Partner) error {
		return o.Server.Payments.RequestCapture(o.t.Context(), tx, p, o.ID, money.USD.Minor(minor))
	})
}

// Void asks for a void.
func (o Order) Void() error {
	return o.transact(func(tx *sqlx.Tx, p *partner.Partner) error {
		return o.Server.Payments.RequestVoid(o.t.Context(), tx, p, o.ID)
	})
}

// Renew asks for a longer hold, and reports whether one is being tried for.
func (o Order) Renew(p *partner.Partner) (underWay bool) {
	o.t.Helper()
	must(o.t, o.transact(func(tx *sqlx.Tx, _ *partner.Partner) (err error) {
		underWay, err = o.Server.Payments.RequestRenewal(o.t.Context(), tx, p, o.ID)
		return err
	}))
	return underWay
}

// Refund asks for a refund.
func (o Order) Refund(minor int64) error {
	return o.transact(func(tx *sqlx.Tx, p *partner.Partner) error {
		_, err := o.Server.Payments.RequestRefund(o.t.Context(), tx, p, o.ID, new(money.USD.Minor(minor)), "")
		return err
	})
}

// Sync brings the payment up to date, and reports whether its outcome is known.
func (o Order) Sync() (known bool) {
	o.t.Helper()
	_, err := o.Server.Payments.Sync(o.t.Context(), o.Partner(), o.ID)
	if !errors.Is(err, payments.ErrUnknown) {
		must(o.t, err)
	}
	return err == nil
}

// Settle waits until every request has been carried out.
func (o Order) Settle() {
	o.t.Helper()
	apitest.Eventually(o.t, "the payment is settled", o.Sync)
}

// Want checks what the shop has taken, and every status that the module was told of. A first Authorized may
// be left out, since not every provider takes a payment that is captured at once through a hold.
func (o Order) Want(sales string, statuses ...payments.Status) {
	o.t.Helper()
	if got := o.Balances()["shop:sales"]; got != sales {
		o.t.Errorf("sales are %q, want %q", got, sales)
	}
	heard.mutex.Lock()
	defer heard.mutex.Unlock()
	got := slices.Clone(heard.statuses[o.ID])
	if !slices.Contains(statuses, payments.Authorized) && len(got) > 1 && got[0] == payments.Authorized {
		got = got[1:]
	}
	if !slices.Equal(got, statuses) {
		o.t.Errorf("the module was told %v, want %v", got, statuses)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
