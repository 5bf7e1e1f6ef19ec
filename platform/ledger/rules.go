package ledger

import (
	"slices"
	"time"

	"github.com/google/uuid"

	"potluck/platform/actor"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// maxBalanceMinor leaves room below the int64 limit for the transactions in flight, which do not
// see each other's postings to a pooling account.
const maxBalanceMinor = 1e18

// Operation is a Move, Refund, Reverse, Reserve, Capture or Void.
type Operation interface {
	// want names the rows that must be read before apply.
	want(b *book, owner partner.ID)
	apply(e *entry) error
}

// request is one caller's operations, which stand or fall together.
type request struct {
	partner     *partner.Partner
	actor       actor.Actor
	operations  []Operation
	checkAmount func(money.Amount) error
}

// entry is a request being applied to a book.
type entry struct {
	*request
	book   *book
	now    time.Time
	result Result
	undo   []func()
}

// apply decides a request against the book as earlier requests have left it. A refusal leaves
// the book as it was.
func (b *book) apply(r *request) (Result, error) {
	// The time is read once the locks are held, so waiting for them cannot carry a transfer past an expiry.
	e := &entry{request: r, book: b, now: r.partner.Now()}
	for _, operation := range r.operations {
		if err := operation.apply(e); err != nil {
			for _, undo := range slices.Backward(e.undo) {
				undo()
			}
			return Result{}, err
		}
	}
	b.made.Transfers = append(b.made.Transfers, e.result.Transfers...)
	b.made.Holds = append(b.made.Holds, e.result.Holds...)
	return e.result, nil
}

// set changes something in the book in a way that the entry can take back.
func set[T any](e *entry, field *T, value T) {
	before := *field
	e.undo = append(e.undo, func() { *field = before })
	*field = value
}

func (e *entry) transfer(m Move, parentID *uuid.UUID) (Transfer, error) {
	from, to, err := e.admit(m)
	if err != nil {
		return Transfer{}, err
	}
	set(e, &from.BalanceMinor, from.BalanceMinor-m.Amount.Minor)
	set(e, &to.BalanceMinor, to.BalanceMinor+m.Amount.Minor)
	// The seals count on an id being made inside its transaction, from the real time.
	transfer := Transfer{
		PartnerID: e.partner.ID, ID: uuid.Must(uuid.NewV7()), From: m.From, To: m.To, Amount: m.Amount,
		ParentID: parentID, Note: m.Note, Actor: e.actor, PostedAt: e.now,
	}
	e.result.Transfers = append(e.result.Transfers, transfer)
	return transfer, nil
}

// admit holds every rule on whether an amount may pass between two accounts now.
func (e *entry) admit(m Move) (from, to *lockedAccount, err error) {
	from, to = e.book.accounts[accountKey{e.partner.ID, m.From}], e.book.accounts[accountKey{e.partner.ID, m.To}]
	switch {
	case from == nil || to == nil:
		return nil, nil, ErrNoAccount
	case from == to:
		return nil, nil, ErrSameAccount
	case from.Currency != m.Amount.Currency || to.Currency != m.Amount.Currency:
		return nil, nil, ErrCurrency
	}
	if err := e.checkAmount(m.Amount); err != nil {
		return nil, nil, err
	}
	for _, account := range []*lockedAccount{from, to} {
		if err := account.CheckActive(e.now); err != nil && (!m.Override || account.Status == Closed) {
			return nil, nil, err
		}
	}
	switch {
	case from.Guarded && from.Available().Minor < m.Amount.Minor:
		return nil, nil, ErrInsufficientFunds.Saying("There are not enough funds: %s is available.", from.Available())
	case to.BalanceMinor+m.Amount.Minor > maxBalanceMinor || from.BalanceMinor-m.Amount.Minor < -maxBalanceMinor:
		return nil, nil, ErrBalanceLimit
	}
	return from, to, nil
}
