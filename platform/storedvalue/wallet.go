package storedvalue

import (
	"context"
	"net/netip"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Claim is what somebody typed to pay with a card, and where from.
type Claim struct {
	Code, PIN string
	From      netip.Addr
}

// Card is a card whose holder has proved to have it.
type Card struct {
	ID      uuid.UUID
	Account ledger.AccountID
	// Ending is the part of the code that may be shown.
	Ending    string
	Available money.Amount
}

// Wallet lets gift cards pay. Its holds are the ledger's, so they commit with the caller's own state.
type Wallet interface {
	// Accepts reports whether the partner has any card that somebody could pay with.
	Accepts(ctx context.Context, p *partner.Partner) (bool, error)
	// Present finds the card of a claim, and refuses one that can pay nothing in the currency.
	Present(ctx context.Context, p *partner.Partner, claim Claim, currency money.Currency) (Card, error)
	// Hold sets aside the amount, or all that the card has if that is less.
	Hold(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, card Card, amount money.Amount, reference string) (ledger.Hold, error)
	// Renew replaces a hold by one that ends later. After a fault.Refused the old one stands and the transaction is usable.
	Renew(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, hold uuid.UUID) (ledger.Hold, error)
	// Take spends part or all of a hold and releases the rest. A fault.Refused leaves the transaction usable.
	Take(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, hold uuid.UUID, amount money.Amount) error
	// Release ends a hold, unless it has ended already.
	Release(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, hold uuid.UUID) error
	// GiveBack returns what was taken. If the card has ended since, the money goes onto a new one, whose ending it returns.
	GiveBack(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, hold uuid.UUID, amount money.Amount, memo string) (replacement string, err error)
}
