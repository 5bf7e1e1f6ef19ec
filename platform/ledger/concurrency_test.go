package ledger_test

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/ledger"
	"potluck/platform/money"
)

// race runs count attempts at once and returns how many succeeded. The rest must fail with refusal.
func race(t *testing.T, count int, refusal error, attempt func(i int) (ledger.Result, error)) int64 {
	t.Helper()
	var (
		group     sync.WaitGroup
		succeeded atomic.Int64
	)
	for i := range count {
		group.Go(func() {
			if _, err := attempt(i); err == nil {
				succeeded.Add(1)
			} else if !errors.Is(err, refusal) {
				t.Errorf("attempt %d: %v", i, err)
			}
		})
	}
	group.Wait()
	return succeeded.Load()
}

func TestMovesAndHoldsNeverOverdraw(t *testing.T) {
	t.Parallel()
	b := open(t)
	card := b.funded(100)
	succeeded := race(t, 120, ledger.ErrInsufficientFunds, func(i int) (ledger.Result, error) {
		if i%3 == 0 {
			return b.either(i, ledger.Reserve{From: card, To: b.bank, Amount: usd(3), ExpiresAt: b.p.Now().Add(time.Hour), Note: note})
		}
		return b.either(i, move(card, b.bank, 3))
	})
	account, err := ledger.GetAccount(t.Context(), b.db, b.p, card)
	if err != nil || succeeded != 33 || account.Available() != usd(1) {
		t.Errorf("%d succeeded and %s is available: %v", succeeded, account.Available(), err)
	}
}

func TestRefundsBetweenPoolingAccountsKeepToTheirCap(t *testing.T) {
	t.Parallel()
	b := open(t)
	sales := b.pool("sales", money.USD)
	sale, err := b.commit(move(b.bank, sales, 100))
	b.must(err)
	succeeded := race(t, 60, ledger.ErrOverRefund, func(i int) (ledger.Result, error) {
		return b.either(i, ledger.Refund{Of: sale.Transfers[0].ID, Amount: usd(7), Note: note})
	})
	if succeeded != 14 {
		t.Errorf("%d refunds succeeded, want 14", succeeded)
	}
	b.want(sales, "2 held 0")
}

func TestHoldEndsOnce(t *testing.T) {
	t.Parallel()
	b := open(t)
	card := b.funded(100)
	for range 5 {
		held, err := b.commit(ledger.Reserve{From: card, To: b.bank, Amount: usd(10), ExpiresAt: b.p.Now().Add(time.Hour), Note: note})
		b.must(err)
		endings := []ledger.Operation{ledger.Capture{Hold: held.Holds[0].ID}, ledger.Void{Hold: held.Holds[0].ID}}
		if succeeded := race(t, 16, ledger.ErrHoldEnded, func(i int) (ledger.Result, error) { return b.either(i, endings[i/2%2]) }); succeeded != 1 {
			t.Errorf("the hold ended %d times", succeeded)
		}
	}
}

func TestCrossingTransfersNeverDeadlock(t *testing.T) {
	t.Parallel()
	b := open(t)
	cards := []ledger.AccountID{b.funded(1000), b.funded(1000), b.funded(1000)}
	race(t, 90, nil, func(i int) (ledger.Result, error) {
		first, second, third := cards[i%3], cards[(i+2)%3], cards[(i+1)%3]
		// A bare transaction, since Transact would hide a deadlock by trying again.
		tx, err := b.db.BeginTxx(t.Context(), nil)
		if err != nil {
			return ledger.Result{}, err
		}
		defer tx.Rollback()
		result, err := b.ledger.Post(t.Context(), tx, b.p, move(first, second, 1), move(second, b.bank, 1), move(b.bank, third, 1))
		return result, errors.Join(err, tx.Commit())
	})
	for _, card := range cards {
		b.want(card, "1000 held 0")
	}
}

func TestNobodyWaitsForAPoolingAccount(t *testing.T) {
	t.Parallel()
	b := open(t)
	sales := b.pool("sales", money.USD)
	_, err := b.commit(move(b.bank, sales, 1))
	b.must(err)
	b.must(b.transact(func(ctx context.Context, slow *sqlx.Tx) error {
		if _, err := b.ledger.Post(ctx, slow, b.p, move(b.bank, sales, 10)); err != nil {
			return err
		}
		return b.transact(func(ctx context.Context, quick *sqlx.Tx) error {
			quick.MustExec(`SET LOCAL lock_timeout = '1ms'`)
			_, err := b.ledger.Post(ctx, quick, b.p, move(b.bank, sales, 100))
			return err
		})
	}))
	b.want(sales, "111 held 0")
}

func TestCallersShareCommitsAndEachGetsItsOwnVerdict(t *testing.T) {
	t.Parallel()
	b := open(t)
	card := b.funded(1000)
	var unstorable atomic.Int64
	succeeded := race(t, 200, ledger.ErrInsufficientFunds, func(i int) (ledger.Result, error) {
		switch i % 50 {
		case 0:
			return b.commit(move(card, b.bank, 1), move(card, b.bank, 5000))
		case 1:
			poison := move(card, b.bank, 1)
			poison.Memo = "\xff"
			if _, err := b.commit(poison); err != nil {
				unstorable.Add(1)
			}
			return ledger.Result{}, ledger.ErrInsufficientFunds
		}
		return b.commit(move(card, b.bank, 1))
	})
	var commits int64
	b.must(b.db.Get(&commits, `SELECT count(DISTINCT xmin::text) FROM ledger.transfers WHERE partner_id = $1 AND debit_id = $2`, b.p.ID, card))
	if succeeded != 192 || unstorable.Load() != 4 || commits >= succeeded {
		t.Errorf("%d succeeded in %d commits, and %d could not be stored", succeeded, commits, unstorable.Load())
	}
	b.want(card, "808 held 0")
}
