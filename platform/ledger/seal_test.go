package ledger_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/ledger"
	"potluck/platform/seal"
	"potluck/platform/testing/apitest"
	"potluck/platform/verify"
)

// sealing opens books in a database where no other test's transaction holds the seals back.
func sealing(t *testing.T) *books {
	server := suite.Own(t, nil)
	server.StopJobs(t)
	return openOn(t, server)
}

// seal first lets the millisecond of the last id pass.
func (b *books) seal() {
	time.Sleep(2 * time.Millisecond)
	b.must(b.Server.Seals.Seal(b.t.Context(), 0))
}

func (b *books) wantSeals(sealed, waiting int) {
	b.t.Helper()
	findings, err := verify.Run(b.t.Context(), b.db, []verify.Check{b.Server.Seals.Check()}, nil)
	b.must(err)
	if want := fmt.Sprintf("Transfers sealed: %d. Not sealed yet: %d.", sealed, waiting); findings[0].Note != want || findings[0].Faults != nil {
		b.t.Fatalf("found %+v, want %s", findings[0], want)
	}
}

// moves posts count transfers, each bearing an earlier business time than the one before.
func (b *books) moves(count int) (ids []uuid.UUID) {
	till := b.pool("till", "USD")
	for n := range count {
		result, err := b.ledger.Commit(b.t.Context(), b.p.At(apitest.Epoch.AddDate(-20, 0, -n)), nil, move(b.bank, till, 5))
		b.must(err)
		ids = append(ids, result.Transfers[0].ID)
	}
	return ids
}

func TestSealsWaitForATransactionThatCommitsLate(t *testing.T) {
	t.Parallel()
	b := sealing(t)
	b.moves(2)
	till := b.pool("till", "USD")
	time.Sleep(2 * time.Millisecond)
	b.must(b.transact(func(ctx context.Context, tx *sqlx.Tx) error {
		_, err := b.ledger.Post(ctx, tx, b.p, move(b.bank, till, 1))
		b.moves(3)
		b.seal()
		b.wantSeals(2, 3)
		return err
	}))
	b.must(b.Server.Seals.Seal(t.Context(), time.Minute))
	b.wantSeals(2, 4)

	many := make([]ledger.Operation, 2100)
	for i := range many {
		many[i] = move(b.bank, till, 1)
	}
	_, err := b.commit(many...)
	b.must(err)
	time.Sleep(2 * time.Millisecond)
	nodes := make(chan error)
	for range 2 {
		go func() { nodes <- b.Server.Seals.Seal(t.Context(), 0) }()
	}
	b.must(<-nodes)
	b.must(<-nodes)
	b.wantSeals(2106, 0)
}

// tampered returns what a check finds after some SQL, which is then undone.
func (b *books) tampered(check verify.Check, statement string) string {
	tx := b.db.MustBegin()
	defer tx.Rollback()
	tx.MustExec(`ALTER TABLE ledger.transfers DISABLE TRIGGER immutable; ` + statement)
	var finding verify.Finding
	b.must(check.Inspect(b.t.Context(), tx, nil, &finding))
	return strings.Join(finding.Faults, "\n")
}

func TestSealsNameWhatWasTamperedWith(t *testing.T) {
	t.Parallel()
	b := sealing(t)
	var ids []uuid.UUID
	for range 3 {
		ids = append(ids, b.moves(3)...)
		b.seal()
	}
	b.wantSeals(9, 0)
	between, future := ids[4], uuid.MustParse("7fffffff-0000-4000-8000-000000000000")
	between[8] = 0xff // Past every id of that instant, since no real one has these variant bits.
	where := func(n int) string { return fmt.Sprintf(" WHERE id = '%s'", ids[n]) }
	forge := func(id uuid.UUID) string {
		return fmt.Sprintf(`INSERT INTO ledger.transfers (partner_id, id, debit_id, credit_id, amount, posted_at, currency, kind, actor, reference, memo)
			SELECT partner_id, '%s', debit_id, credit_id, amount, posted_at, currency, kind, actor, reference, memo FROM ledger.transfers`, id) + where(4)
	}
	cases := map[string]string{
		"DELETE FROM ledger.transfers" + where(3):               fmt.Sprintf("the transfer before %s has been removed", ids[4]),
		"DELETE FROM ledger.transfers" + where(8):               fmt.Sprintf("transfer %s has been removed", ids[8]),
		"UPDATE ledger.transfers SET partner_id = 0" + where(8): fmt.Sprintf("transfer %s has been removed", ids[8]),
		forge(between): fmt.Sprintf("transfer %s has been slipped in", between),
		forge(future):  fmt.Sprintf("transfer %s has been slipped in", future),
		"DELETE FROM ledger.seals WHERE number = 1":                       "seals 1 to 1 have been removed",
		"DELETE FROM ledger.seals WHERE number = 2":                       "seals 2 to 2 have been removed",
		"UPDATE ledger.seals SET digest = sha256('') WHERE number = 3":    "seal 3, or the one before it, is not as the server signed it",
		"UPDATE ledger.seals SET after_id = ledger.id_at('2001-01-01')":   "seal 1, or",
		"UPDATE ledger.seals SET sealed_at = now() + '1h' WHERE number=2": "seal 2, or",
	}
	for _, change := range []string{
		"debit_id = 0", "credit_id = 0", "amount = 6", "currency = 'EUR'", "posted_at = posted_at + '1 microsecond'", "parent_id = id",
		"kind = 'x'", "actor = 'x'", "reference = 'x'", "memo = 'x'", "kind = kind || actor, actor = ''",
	} {
		cases["UPDATE ledger.transfers SET "+change+where(4)] = fmt.Sprintf("transfer %s has been changed", ids[4])
	}
	for statement, want := range cases {
		if found := b.tampered(b.Server.Seals.Check(), statement); !strings.Contains(found, want) {
			t.Errorf("%s\nwas found as %q, want %q", statement, found, want)
		}
	}

	const cutOff = "DELETE FROM ledger.seals WHERE number = 3"
	var witness seal.Witness
	if unseen := b.tampered(witness.Check(), "") + b.tampered(b.Server.Seals.Check(), cutOff); unseen != "" {
		t.Errorf("sound chains gave %q", unseen)
	}
	if found := b.tampered(witness.Check(), cutOff); !strings.Contains(found, "seal 3 has been removed or replaced") {
		t.Errorf("the witness found %q", found)
	}
}
