package ledger_test

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/fault"
	"potluck/platform/ledger"
	"potluck/platform/money"
)

var seeds = flag.Uint64("seeds", 3, "how many seeded histories to play against the model")

const stepsPerSeed = 400

type simulation struct {
	*books
	random *rand.Rand
	model  model
	ids    []ledger.AccountID
	// verdicts counts each kind of operation that was accepted, and each reason for a refusal.
	verdicts map[string]int
}

func TestRandomOperationsAgreeWithTheModel(t *testing.T) {
	t.Parallel()
	verdicts := map[string]int{}
	for seed := range *seeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			s := &simulation{books: open(t), random: rand.New(rand.NewPCG(seed, 0)), verdicts: verdicts}
			s.model = model{now: s.p.Now(), accounts: map[ledger.AccountID]modelAccount{}}
			s.add(s.bank, modelAccount{currency: money.USD})
			s.add(s.pool("sales", money.USD), modelAccount{currency: money.USD})
			s.add(s.pool("bank", "EUR"), modelAccount{currency: "EUR"})
			for step := range stepsPerSeed {
				s.step(step)
			}
			s.compare(s.ids...)
		})
	}
	for _, verdict := range []string{
		"ledger.Move", "ledger.Refund", "ledger.Reverse", "ledger.Reserve", "ledger.Capture", "ledger.Void",
		"insufficient_funds", "account_inactive", "over_refund", "refund_of_refund", "hold_ended", "over_capture", "wrong_currency",
	} {
		if verdicts[verdict] == 0 {
			t.Errorf("no history reached %s: %v", verdict, verdicts)
		}
	}
}

func (s *simulation) add(id ledger.AccountID, account modelAccount) {
	s.ids, s.model.accounts[id] = append(s.ids, id), account
}

func (s *simulation) hoursOn(least, most int) time.Time {
	return s.model.now.Add(time.Duration(least+s.random.IntN(most-least+1)) * time.Hour)
}

// recent favours the end of a list, where things are still alive.
func recent[T any](random *rand.Rand, items []T) T {
	return items[len(items)-1-random.IntN(min(len(items), 4))]
}

func (s *simulation) account() ledger.AccountID {
	if s.random.IntN(3) == 0 {
		return s.ids[s.random.IntN(21)/10]
	}
	return recent(s.random, s.ids)
}

func (s *simulation) step(step int) {
	switch roll := s.random.IntN(100); {
	case step%40 < 2:
		account := modelAccount{guarded: true, currency: money.USD, status: ledger.Open, from: s.hoursOn(-6, 1), until: s.hoursOn(3, 12)}
		s.add(s.guarded(ledger.Draft{Currency: money.USD, Window: ledger.Window{From: &account.from, Until: &account.until}}), account)
		s.submit(step, ledger.Move{From: s.bank, To: s.ids[len(s.ids)-1], Amount: usd(60), Note: note, Override: true})
	case roll < 5:
		s.passTime()
	case roll < 10:
		s.setStatus(recent(s.random, s.ids[3:]), []ledger.Status{ledger.Open, ledger.Open, ledger.Frozen, ledger.Closed}[s.random.IntN(4)])
	case roll < 25:
		s.submit(step, s.operation(), s.operation(), s.operation())
	default:
		s.submit(step, s.operation())
	}
}

func (s *simulation) operation() ledger.Operation {
	amount, override := usd(s.random.Int64N(30)), s.random.IntN(8) == 0
	switch roll := s.random.IntN(12); {
	case roll < 2:
		return ledger.Refund{Of: recent(s.random, s.model.transfers).id, Amount: usd(amount.Minor / 2), Note: note, Override: override}
	case roll < 3:
		return ledger.Reverse{Of: recent(s.random, s.model.transfers).id, Note: note, Override: override}
	case roll < 6 || len(s.model.holds) == 0:
		return ledger.Reserve{From: s.account(), To: s.account(), Amount: amount, ExpiresAt: s.hoursOn(0, 3), Note: note}
	case roll < 8:
		return ledger.Capture{Hold: recent(s.random, s.model.holds).id, Amount: []*money.Amount{nil, &amount}[roll%2]}
	case roll < 9:
		return ledger.Void{Hold: recent(s.random, s.model.holds).id}
	}
	return ledger.Move{From: s.account(), To: s.account(), Amount: amount, Note: note, Override: override}
}

func (s *simulation) submit(step int, operations ...ledger.Operation) {
	next, allowed := s.model.clone(), true
	for _, operation := range operations {
		allowed = allowed && next.apply(operation)
	}
	result, err := s.either(step, operations...)
	if allowed != (err == nil) || fault.IsKind(err, fault.Internal) {
		s.t.Fatalf("step %d: %#v gave %v, but the model allows it: %v", step, operations, err, allowed)
	}
	if err != nil {
		s.verdicts[fault.From(err).Code]++
		return
	}
	s.verdicts[fmt.Sprintf("%T", operations[0])]++
	next.name(result)
	s.model = next
	s.compare(s.account())
}

func (s *simulation) passTime() {
	s.model.now = s.hoursOn(1, 1)
	s.p = s.p.At(s.model.now)
	if s.random.IntN(2) == 0 {
		return
	}
	_, err := s.ledger.ExpireHolds(s.t.Context(), s.p)
	s.must(err)
	for i, hold := range s.model.holds {
		s.model.holds[i].ended = hold.ended || !s.model.now.Before(hold.expires)
	}
}

func (s *simulation) setStatus(id ledger.AccountID, status ledger.Status) {
	account := s.model.accounts[id]
	allowed := account.status != ledger.Closed && (status != ledger.Closed || s.model.balance(id) == 0)
	err := s.transact(func(ctx context.Context, tx *sqlx.Tx) error { return ledger.SetStatus(ctx, tx, s.p, status, id) })
	if allowed != (err == nil) {
		s.t.Fatalf("making %+v %s gave %v", account, status, err)
	}
	if allowed {
		account.status = status
		s.model.accounts[id] = account
	}
}

func (s *simulation) compare(ids ...ledger.AccountID) {
	for _, id := range ids {
		s.want(id, fmt.Sprintf("%d held %d", s.model.balance(id), s.model.held(id)))
	}
}
