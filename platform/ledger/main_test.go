package ledger_test

import (
	"context"
	"fmt"
	"os"
	"testing"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/secret"
	"potluck/platform/testing/apitest"
)

var (
	suite = &apitest.Suite{}
	note  = ledger.Note{Kind: "test.move"}
	usd   = money.USD.Minor
)

func TestMain(m *testing.M) { os.Exit(suite.Main(m)) }

// books is one partner's ledger, with a bank.
type books struct {
	*apitest.Client
	t      *testing.T
	ledger *ledger.Ledger
	db     *sqlx.DB
	p      *partner.Partner
	bank   ledger.AccountID
}

func open(t *testing.T) *books { return openOn(t, suite.Shared(t)) }

func openOn(t *testing.T, server *apitest.Server) *books {
	t.Helper()
	client := server.Partner(t)
	b := &books{Client: client, t: t, ledger: server.Ledger, db: server.DB, p: client.Partner()}
	b.bank = b.pool("bank", money.USD)
	return b
}

func (b *books) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

func (b *books) pool(name string, currency money.Currency) ledger.AccountID {
	id, err := b.ledger.Pool(b.t.Context(), b.db, b.p, name, currency)
	b.must(err)
	return id
}

func (b *books) transact(work func(context.Context, *sqlx.Tx) error) error {
	return database.Transact(b.t.Context(), b.db, func(tx *sqlx.Tx) error { return work(b.t.Context(), tx) })
}

func (b *books) guarded(draft ledger.Draft) (id ledger.AccountID) {
	draft.Name = secret.Token()
	b.must(b.transact(func(ctx context.Context, tx *sqlx.Tx) error {
		ids, err := ledger.OpenGuarded(ctx, tx, b.p, draft)
		if err == nil {
			id = ids[0]
		}
		return err
	}))
	return id
}

// funded opens a guarded account that holds an amount from the bank.
func (b *books) funded(minor int64) ledger.AccountID {
	id := b.guarded(ledger.Draft{Currency: money.USD})
	_, err := b.commit(move(b.bank, id, minor))
	b.must(err)
	return id
}

func move(from, to ledger.AccountID, minor int64) ledger.Move {
	return ledger.Move{From: from, To: to, Amount: usd(minor), Note: note}
}

func (b *books) commit(operations ...ledger.Operation) (ledger.Result, error) {
	return b.ledger.Commit(b.t.Context(), b.p, nil, operations...)
}

func (b *books) post(operations ...ledger.Operation) (result ledger.Result, err error) {
	err = b.transact(func(ctx context.Context, tx *sqlx.Tx) (err error) {
		result, err = b.ledger.Post(ctx, tx, b.p, operations...)
		return err
	})
	return result, err
}

// either takes the shared commit for an even number, and a transaction of its own for an odd one.
func (b *books) either(n int, operations ...ledger.Operation) (ledger.Result, error) {
	if n%2 == 0 {
		return b.commit(operations...)
	}
	return b.post(operations...)
}

func (b *books) state(id ledger.AccountID) string {
	account, err := ledger.GetAccount(b.t.Context(), b.db, b.p, id)
	b.must(err)
	return fmt.Sprintf("%d held %d", account.BalanceMinor, account.HeldMinor)
}

func (b *books) want(id ledger.AccountID, state string) {
	b.t.Helper()
	if got := b.state(id); got != state {
		b.t.Errorf("account %d has %s, want %s", id, got, state)
	}
}
