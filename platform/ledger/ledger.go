// Package ledger is the double-entry book that every module posts to.
//
// Money moves only as a Transfer from one account to another, so each currency always sums to
// zero. An Operation describes a move, a refund or a step of a hold. Post applies operations
// inside the caller's transaction; Commit applies them in a commit shared with other callers.
// Both lock, decide and write through the same code. docs/ledger.md argues why that is safe.
package ledger

import (
	"context"

	lru "github.com/hashicorp/golang-lru/v2"
	"github.com/jmoiron/sqlx"

	"potluck/platform/actor"
	"potluck/platform/fault"
	"potluck/platform/gather"
	"potluck/platform/idempotency"
	"potluck/platform/money"
	"potluck/platform/partner"
)

const rememberedPools = 10_000

// The ways in which the ledger refuses an operation.
var (
	ErrNoAccount         = fault.Coded(fault.NotFound, "no_account", "There is no such account.")
	ErrNoTransfer        = fault.Coded(fault.NotFound, "no_transfer", "There is no such transfer.")
	ErrNoHold            = fault.Coded(fault.NotFound, "no_hold", "There is no such hold.")
	ErrAmount            = fault.Coded(fault.Refused, "amount_out_of_range", "The amount must be above zero.")
	ErrCurrency          = fault.Coded(fault.Refused, "wrong_currency", "The currency is not the account's.")
	ErrSameAccount       = fault.Coded(fault.Refused, "same_account", "Money cannot move from an account to itself.")
	ErrInsufficientFunds = fault.Coded(fault.Refused, "insufficient_funds", "There are not enough funds.")
	ErrBalanceLimit      = fault.Coded(fault.Refused, "balance_limit", "The amount would take a balance past the largest that can be kept.")
	ErrInactive          = fault.Coded(fault.Refused, "account_inactive", "The account is not active.")
	ErrNotEmpty          = fault.Coded(fault.Refused, "account_not_empty", "Only an empty account can be closed.")
	ErrOverRefund        = fault.Coded(fault.Refused, "over_refund", "The amount is more than is left to refund.")
	ErrRefundOfRefund    = fault.Coded(fault.Refused, "refund_of_refund", "A refund or reversal cannot itself be refunded or reversed.")
	ErrHoldEnded         = fault.Coded(fault.Refused, "hold_ended", "The hold has ended.")
	ErrOverCapture       = fault.Coded(fault.Refused, "over_capture", "The amount is more than is held.")
)

// Ledger posts to the book. Reading it needs no Ledger: see the package's functions.
type Ledger struct {
	db       *sqlx.DB
	keys     *idempotency.Store
	maxMinor int64
	pools    *lru.Cache[poolKey, AccountID]
	queue    *gather.Queue[struct{}, *sharedRequest]
}

// New returns a ledger that refuses any one amount above maxMinor.
func New(db *sqlx.DB, keys *idempotency.Store, maxMinor int64) *Ledger {
	pools, _ := lru.New[poolKey, AccountID](rememberedPools) // Only a size below 1 fails.
	l := &Ledger{db: db, keys: keys, maxMinor: min(maxMinor, money.MaxMinor), pools: pools}
	l.queue = gather.New(func(ctx context.Context, _ struct{}, batch []*sharedRequest) { l.commitBatch(ctx, batch) })
	return l
}

// Result is what operations made, in their order.
type Result struct {
	Transfers []Transfer
	// Holds are those placed, captured or voided, as they stand afterwards.
	Holds []Hold
}

// Post applies the operations in order, all or none, inside the caller's transaction. A refusal
// writes nothing and leaves the transaction usable.
func (l *Ledger) Post(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, operations ...Operation) (Result, error) {
	request := l.request(ctx, p, operations)
	book, err := lockBook(ctx, tx, request)
	if err != nil {
		return Result{}, err
	}
	result, err := book.apply(request)
	if err != nil {
		return Result{}, err
	}
	return result, book.writes().Run(ctx, tx)
}

// CheckAmount refuses an amount that could never be posted, so that a payer is not asked for it.
func (l *Ledger) CheckAmount(amount money.Amount) error {
	switch {
	case amount.Minor <= 0:
		return ErrAmount
	case amount.Minor > l.maxMinor:
		return ErrAmount.Saying("The amount is above the limit of %s.", amount.Currency.Minor(l.maxMinor))
	}
	return nil
}

func (l *Ledger) request(ctx context.Context, p *partner.Partner, operations []Operation) *request {
	return &request{partner: p, actor: actor.From(ctx), operations: operations, checkAmount: l.CheckAmount}
}
