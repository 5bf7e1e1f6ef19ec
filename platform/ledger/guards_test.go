package ledger_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/verify"
)

func TestAnotherPartnersRowsDoNotExist(t *testing.T) {
	t.Parallel()
	b, rival := open(t), open(t)
	card := b.funded(100)
	made, err := b.commit(move(card, b.bank, 5), ledger.Reserve{From: card, To: b.bank, Amount: usd(5), ExpiresAt: b.p.Now().Add(time.Hour)})
	b.must(err)
	for operation, want := range map[ledger.Operation]error{
		move(card, rival.bank, 1):                ledger.ErrNoAccount,
		ledger.Reverse{Of: made.Transfers[0].ID}: ledger.ErrNoTransfer,
		ledger.Capture{Hold: made.Holds[0].ID}:   ledger.ErrNoHold,
	} {
		if _, err := rival.commit(operation); !errors.Is(err, want) {
			t.Errorf("%T gave %v", operation, err)
		}
	}
	b.want(card, "95 held 5")
}

func TestBalancesCannotOverflow(t *testing.T) {
	t.Parallel()
	b := open(t)
	sales := b.pool("sales", money.USD)
	if _, err := b.commit(move(b.bank, sales, money.MaxMinor+1)); !errors.Is(err, ledger.ErrAmount) {
		t.Errorf("an amount above the limit gave %v", err)
	}
	_, err := b.commit(slices.Repeat([]ledger.Operation{move(b.bank, sales, money.MaxMinor)}, 1000)...)
	b.must(err)
	if _, err := b.commit(move(b.bank, sales, 1)); !errors.Is(err, ledger.ErrBalanceLimit) {
		t.Errorf("one more unit gave %v", err)
	}
}

// history makes one of everything: a card, a part-refunded transfer, a posted hold and an open one.
func history(b *books) {
	card := b.funded(100)
	hold := ledger.Reserve{From: card, To: b.bank, Amount: usd(10), ExpiresAt: b.p.Now().Add(time.Hour), Note: note}
	made, err := b.commit(move(card, b.bank, 20), hold, hold)
	b.must(err)
	_, err = b.commit(ledger.Refund{Of: made.Transfers[0].ID, Amount: usd(5), Note: note}, ledger.Capture{Hold: made.Holds[0].ID})
	b.must(err)
}

func TestTheDatabaseRefusesWhatTheRulesWould(t *testing.T) {
	t.Parallel()
	b := openOn(t, suite.Own(t, nil))
	history(b)
	for statement, cause := range map[string]string{
		`UPDATE ledger.transfers SET memo = 'edited'`:                 "a correction is a new transfer",
		`DELETE FROM ledger.transfers`:                                "a correction is a new transfer",
		`TRUNCATE ledger.transfers CASCADE`:                           "is not allowed",
		`DELETE FROM ledger.accounts`:                                 "close the account",
		`UPDATE ledger.accounts SET currency = 'EUR'`:                 "open another account",
		`UPDATE ledger.accounts SET balance = held - 1 WHERE guarded`: "no_overdraft",
		`UPDATE ledger.accounts SET status = 'closed' WHERE guarded`:  "closed_is_empty",
		`UPDATE ledger.refund_totals SET refunded = cap + 1`:          "within_cap",
		`UPDATE ledger.holds SET amount = 1 WHERE status = 'posted'`:  "the hold has ended",
	} {
		if _, err := b.db.Exec(statement); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s gave %v", statement, err)
		}
	}
}

func TestEveryCheckFindsItsFault(t *testing.T) {
	t.Parallel()
	server := suite.Own(t, nil)
	server.DB.MustExec(`ALTER TABLE ledger.transfers DISABLE TRIGGER immutable; ALTER TABLE ledger.holds DISABLE TRIGGER ends_once`)
	tampering := []string{
		`UPDATE ledger.accounts SET balance = balance + 1 WHERE guarded AND partner_id = $1`,
		`UPDATE ledger.transfers SET amount = 99 WHERE amount = 100 AND partner_id = $1`,
		`UPDATE ledger.transfers SET currency = 'EUR' WHERE amount = 100 AND partner_id = $1`,
		`DELETE FROM ledger.refund_totals WHERE partner_id = $1`,
		`UPDATE ledger.accounts SET held = 0 WHERE partner_id = $1`,
		`UPDATE ledger.holds SET amount = 9 WHERE status = 'posted' AND partner_id = $1`,
	}
	for i, check := range ledger.Checks {
		b := openOn(t, server)
		b.ExpectFaults()
		history(b)
		if faults := b.Faults(); len(faults) > 0 {
			t.Fatalf("sound books have faults: %v", faults)
		}
		sqlx.MustExec(b.db, tampering[i], b.p.ID)
		findings, err := verify.Run(t.Context(), b.db, []verify.Check{check}, &b.p.ID)
		if err != nil || len(findings[0].Faults) == 0 {
			t.Errorf("the check that %s missed %s: %v", check.Claim, tampering[i], err)
		}
	}
}
