// Package payments takes money from people through providers, with one state machine for them all.
//
// A module calls Start and sends the payer to the payment's URL. From then on the provider's own
// state is the only evidence: Sync reads it and, in one transaction, moves the payment, posts to
// the ledger and tells the module's Listener. To capture, void, refund or renew, a module writes an
// intent in its own transaction. Sync carries that out with no transaction open, and a job
// repeats it under the same idempotency key until the result is known.
package payments

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Status is how far a payment has come.
type Status string

// The statuses. A refund leaves a payment Captured.
const (
	// Created waits for the payer.
	Created Status = "created"
	// Pending waits for the provider.
	Pending Status = "pending"
	// Authorized has a hold on the payer's money.
	Authorized Status = "authorized"
	Captured   Status = "captured"
	// Failed was declined, at the checkout or at the capture.
	Failed Status = "failed"
	// Canceled was given up by the payer or voided by the module.
	Canceled Status = "canceled"
	// Expired ran out of time, as a link or as a hold.
	Expired Status = "expired"
)

// rank orders the statuses. A payment only ever rises, so that reports which arrive late or twice
// change nothing. Captured outranks the other ends because money that has moved must be booked.
var rank = map[Status]int{Created: 0, Pending: 1, Authorized: 2, Failed: 3, Canceled: 3, Expired: 3, Captured: 4}

// Open reports whether the payment may still be captured.
func (s Status) Open() bool { return rank[s] <= rank[Authorized] }

// ErrNotFound is the answer for an id or token that matches no payment.
var ErrNotFound = fault.Coded(fault.NotFound, "no_payment", "There is no such payment. Check that the link is complete.")

// Payment is one attempt to take an amount from one payer.
type Payment struct {
	PartnerID partner.ID
	ID        uuid.UUID
	// Token is the secret in the payer's link.
	Token       string
	Purpose     string
	Subject     string
	Description string
	Provider    string
	Amount      money.Amount
	Status      Status
	HoldOnly    bool
	GiftCards   bool
	Gift        Gift
	AccountID   ledger.AccountID
	// TransferID is the ledger's record of what the provider captured.
	TransferID    *uuid.UUID
	CapturedMinor int64
	// RefundedMinor is all that has gone back, of which ChargedBackMinor went through lost disputes.
	RefundedMinor    int64
	ChargedBackMinor int64
	// DisputedMinor is what the provider withholds until a dispute is decided.
	DisputedMinor int64
	CreatedAt     time.Time
	// ChangedAt is when the payment reached its status.
	ChangedAt time.Time
	// ExpiresAt is when the link lapses unpaid or, once Authorized, when the hold does.
	ExpiresAt time.Time

	// The rest is between this package and the provider.
	SealedPayee   []byte     `json:"-"`
	Attempt       int        `json:"-"`
	Reference     string     `json:"-"`
	CheckoutURL   string     `json:"-"`
	Charge        string     `json:"-"`
	Leaving       bool       `json:"-"`
	TroubledSince *time.Time `json:"-"`
}

// Captured is what was taken from the payer, before refunds.
func (p Payment) Captured() money.Amount { return p.Amount.Currency.Minor(p.CapturedMinor) }

// Refunded is what has gone back to the payer.
func (p Payment) Refunded() money.Amount { return p.Amount.Currency.Minor(p.RefundedMinor) }

const columns = `partner_id, id, token, purpose, subject, description, provider, amount AS "amount.minor",
	currency AS "amount.currency", status, hold_only, account_id, transfer_id, captured AS captured_minor,
	refunded AS refunded_minor, created_at, expires_at, payee AS sealed_payee, attempt, reference, checkout_url,
	charged_back AS charged_back_minor, disputed AS disputed_minor, changed_at, charge, troubled_since, leaving,
	gift_cards, gift_hold_id AS "gift.hold_id", gift_ending AS "gift.ending", gift_held AS "gift.held_minor",
	gift_taken AS "gift.taken_minor", gift_refunded AS "gift.refunded_minor", gift_transfer_id AS "gift.transfer_id",
	gift_expires_at AS "gift.expires_at"`

// Get reads a payment.
func Get(ctx context.Context, q database.Querier, p *partner.Partner, id uuid.UUID) (payment Payment, err error) {
	err = q.GetContext(ctx, &payment, `SELECT `+columns+` FROM payments.payments WHERE partner_id = $1 AND id = $2`, p.ID, id)
	return payment, database.OrMissing(err, ErrNotFound)
}

func lock(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id uuid.UUID) (payment Payment, err error) {
	err = tx.GetContext(ctx, &payment, `
		SELECT `+columns+` FROM payments.payments WHERE partner_id = $1 AND id = $2 FOR NO KEY UPDATE`, p.ID, id)
	return payment, database.OrMissing(err, ErrNotFound)
}
