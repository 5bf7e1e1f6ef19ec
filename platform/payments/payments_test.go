package payments_test

import (
	"context"
	"os"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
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

var (
	heard = &listener{statuses: map[uuid.UUID][]payments.Status{}}
	suite = &apitest.Suite{Modules: []app.Builder{func(*app.Services) app.Module {
		return app.Module{Name: "shop", Payments: map[string]payments.Listener{purpose: heard}}
	}}}
)

func TestMain(m *testing.M) { os.Exit(suite.Main(m)) }

// listener stands for a module, and notes each status that it is told of.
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

// order is a payment of 30.00 USD into the account shop:sales.
type order struct {
	*apitest.Client
	t       *testing.T
	service *payments.Service
	id      uuid.UUID
	url     string
}

func startOrder(t *testing.T, shop *apitest.Client, draft payments.Draft) order {
	t.Helper()
	o := order{Client: shop, t: t, service: shop.Server.Payments}
	err := o.transact(func(tx *sqlx.Tx, p *partner.Partner) (err error) {
		draft.Purpose, draft.Subject, draft.Description, draft.Amount = purpose, "1", "Two picnic hampers", money.USD.Minor(3000)
		if draft.Account, err = shop.Server.Ledger.Pool(t.Context(), tx, p, "shop:sales", money.USD); err != nil {
			return err
		}
		payment, err := o.service.Start(t.Context(), tx, p, draft)
		o.id, o.url = payment.ID, o.service.URL(payment.Token)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func (o order) transact(work func(*sqlx.Tx, *partner.Partner) error) error {
	p := o.Partner()
	return database.Transact(o.t.Context(), o.Server.DB, func(tx *sqlx.Tx) error { return work(tx, p) })
}

func (o order) capture(minor int64) error {
	return o.transact(func(tx *sqlx.Tx, p *partner.Partner) error {
		return o.service.RequestCapture(o.t.Context(), tx, p, o.id, money.USD.Minor(minor))
	})
}

func (o order) void() error {
	return o.transact(func(tx *sqlx.Tx, p *partner.Partner) error {
		return o.service.RequestVoid(o.t.Context(), tx, p, o.id)
	})
}

func (o order) refund(minor int64) error {
	return o.transact(func(tx *sqlx.Tx, p *partner.Partner) error {
		_, err := o.service.RequestRefund(o.t.Context(), tx, p, o.id, new(money.USD.Minor(minor)), "")
		return err
	})
}

// settle waits for the job that carries out the intents, as after a crash.
func (o order) settle() {
	o.t.Helper()
	apitest.Eventually(o.t, "no intent is open", func() bool {
		intents, err := payments.Intents(o.t.Context(), o.Server.DB, o.Partner(), o.id)
		return err == nil && !slices.ContainsFunc(intents, func(i payments.Intent) bool { return i.Status == payments.IntentOpen })
	})
}

// want checks what the shop has taken, and every status that the module was told of.
func (o order) want(sales string, statuses ...payments.Status) {
	o.t.Helper()
	if got := o.Balances()["shop:sales"]; got != sales {
		o.t.Errorf("sales are %q, want %q", got, sales)
	}
	heard.mutex.Lock()
	defer heard.mutex.Unlock()
	if diff := cmp.Diff(statuses, heard.statuses[o.id]); diff != "" {
		o.t.Errorf("statuses (-want +got):\n%s", diff)
	}
}

func TestEachOutcomeEndsAsAProviderWould(t *testing.T) {
	t.Parallel()
	for outcome, want := range map[string]struct {
		sales    string
		statuses []payments.Status
	}{
		"approve":      {"30.00 USD", []payments.Status{payments.Authorized, payments.Captured}},
		"cancel":       {"", []payments.Status{payments.Canceled}},
		"decline":      {"", []payments.Status{payments.Failed}},
		"pending":      {"", []payments.Status{payments.Pending}},
		"fail_capture": {"", []payments.Status{payments.Authorized, payments.Failed}},
	} {
		t.Run(outcome, func(t *testing.T) {
			o := startOrder(t, suite.Partner(t), payments.Draft{})
			if got := o.Pay(o.url, outcome); got != "https://shop.example/"+string(want.statuses[len(want.statuses)-1]) {
				t.Errorf("the payer went on to %s", got)
			}
			o.want(want.sales, want.statuses...)
		})
	}
}

func TestOpeningTheReturnURLCreditsNothing(t *testing.T) {
	t.Parallel()
	o := startOrder(t, suite.Partner(t), payments.Draft{})
	o.Get(o.url).Want(200, "Two picnic hampers", "$30.00")
	if got := o.Get(o.url + "/return?outcome=approve").Want(303).Header.Get("Location"); got != o.url {
		t.Errorf("the payer went on to %s", got)
	}
	o.Post(o.url, "outcome=steal").Want(400, "outcome")
	o.Get(o.url + "x").Want(404)
	o.want("")
}

func TestRacingApprovalsAndReturnsCreditOnce(t *testing.T) {
	t.Parallel()
	o := startOrder(t, suite.Partner(t), payments.Draft{})
	statuses := apitest.Race(20, func(i int) *apitest.Response {
		if i%2 == 0 {
			return o.Post(o.url, "outcome=approve")
		}
		return o.Get(o.url + "/return")
	})
	if statuses[303] != 20 {
		t.Errorf("statuses are %v", statuses)
	}
	o.want("30.00 USD", payments.Authorized, payments.Captured)
}

func TestUnpaidLinkExpiresAndCannotBePaid(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	opened, unopened := startOrder(t, shop, payments.Draft{}), startOrder(t, shop, payments.Draft{})
	shop.Get(opened.url).Want(200)
	shop.Wait(payments.LinkLifetime - time.Second)
	opened.want("")
	shop.Wait(time.Second)
	for _, o := range []order{opened, unopened} {
		o.want("", payments.Expired)
		shop.Pay(o.url, "approve")
		o.want("", payments.Expired)
	}
}

func TestPayerWhoNeverReturnsIsSettled(t *testing.T) {
	t.Parallel()
	o := startOrder(t, suite.Partner(t), payments.Draft{})
	payment, err := o.service.Visit(t.Context(), o.Partner(), o.id)
	if err == nil {
		err = o.Server.Sandbox.Decide(t.Context(), o.Partner(), payment.Reference, "approve")
	}
	if err != nil {
		t.Fatal(err)
	}
	o.Wait(time.Hour)
	o.want("30.00 USD", payments.Authorized, payments.Captured)
}
