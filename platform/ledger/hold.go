package ledger

import (
	"context"
	"time"

	"github.com/google/uuid"

	"potluck/platform/actor"
	"potluck/platform/database"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// HoldStatus says how a hold ended, if it has.
type HoldStatus string

// A hold leaves HoldOpen exactly once.
const (
	HoldOpen    HoldStatus = "open"
	HoldPosted  HoldStatus = "posted"
	HoldVoided  HoldStatus = "voided"
	HoldExpired HoldStatus = "expired"
)

// Hold is money reserved in a guarded account for a transfer that may follow.
type Hold struct {
	PartnerID partner.ID
	ID        uuid.UUID
	From      AccountID `db:"debit_id"`
	To        AccountID `db:"credit_id"`
	Amount    money.Amount
	Status    HoldStatus
	// TransferID is the transfer that posted the hold.
	TransferID *uuid.UUID
	Note
	Actor     actor.Actor
	PlacedAt  time.Time
	ExpiresAt time.Time
	EndedAt   *time.Time
}

// HoldColumns selects a Hold from ledger.holds under the alias h.
const HoldColumns = `h.partner_id, h.id, h.debit_id, h.credit_id, h.amount AS "amount.minor",
	h.currency AS "amount.currency", h.status, h.transfer_id, h.kind, h.reference, h.memo, h.actor,
	h.placed_at, h.expires_at, h.ended_at`

// GetHold reads a hold.
func GetHold(ctx context.Context, q database.Querier, p *partner.Partner, id uuid.UUID) (hold Hold, err error) {
	err = q.GetContext(ctx, &hold, `SELECT `+HoldColumns+` FROM ledger.holds h WHERE partner_id = $1 AND id = $2`, p.ID, id)
	return hold, database.OrMissing(err, ErrNoHold)
}

// Reserve places a hold on a guarded account.
type Reserve struct {
	From, To  AccountID
	Amount    money.Amount
	ExpiresAt time.Time
	// Note passes to the transfer that posts the hold.
	Note
}

func (r Reserve) want(b *book, owner partner.ID) { Move{From: r.From, To: r.To}.want(b, owner) }

func (r Reserve) apply(e *entry) error {
	from, _, err := e.admit(Move{From: r.From, To: r.To, Amount: r.Amount})
	switch {
	case err != nil:
		return err
	case !from.Guarded:
		return ErrNoAccount.Saying("Only a guarded account can carry a hold.")
	case !r.ExpiresAt.After(e.now):
		return ErrHoldEnded.Saying("The hold would already have expired.")
	}
	set(e, &from.HeldMinor, from.HeldMinor+r.Amount.Minor)
	e.result.Holds = append(e.result.Holds, Hold{
		PartnerID: e.partner.ID, ID: uuid.Must(uuid.NewV7()), From: r.From, To: r.To, Amount: r.Amount, Status: HoldOpen,
		Note: r.Note, Actor: e.actor, PlacedAt: e.now, ExpiresAt: r.ExpiresAt.UTC().Truncate(time.Microsecond),
	})
	return nil
}

// Capture posts all or part of a hold and releases the rest.
type Capture struct {
	Hold uuid.UUID
	// Amount is nil for the whole hold.
	Amount *money.Amount
}

func (c Capture) want(b *book, owner partner.ID) { b.wantHold(owner, c.Hold) }

func (c Capture) apply(e *entry) error {
	hold, err := e.release(c.Hold)
	if err != nil {
		return err
	}
	amount := hold.Amount
	if c.Amount != nil {
		amount = *c.Amount
	}
	switch {
	case !e.now.Before(hold.ExpiresAt):
		return ErrHoldEnded.Saying("The hold has expired.")
	case amount.Minor > hold.Amount.Minor:
		return ErrOverCapture.Saying("Only %s is held.", hold.Amount)
	}
	transfer, err := e.transfer(Move{From: hold.From, To: hold.To, Amount: amount, Note: hold.Note}, nil)
	if err != nil {
		return err
	}
	e.end(hold, HoldPosted, &transfer.ID)
	return nil
}

// Void releases a hold, whatever its account's status. One that is past its time ends as expired.
type Void struct{ Hold uuid.UUID }

func (v Void) want(b *book, owner partner.ID) { b.wantHold(owner, v.Hold) }

func (v Void) apply(e *entry) error {
	hold, err := e.release(v.Hold)
	if err != nil {
		return err
	}
	if e.now.Before(hold.ExpiresAt) {
		e.end(hold, HoldVoided, nil)
	} else {
		e.end(hold, HoldExpired, nil)
	}
	return nil
}

func (e *entry) release(id uuid.UUID) (*Hold, error) {
	hold := e.book.holds[rowKey{e.partner.ID, id}]
	switch {
	case hold == nil:
		return nil, ErrNoHold
	case hold.Status == HoldPosted:
		return nil, ErrHoldEnded.Saying("The hold has already been captured.")
	case hold.Status != HoldOpen:
		return nil, ErrHoldEnded.Saying("The hold is already %s.", hold.Status)
	}
	from := e.book.accounts[accountKey{e.partner.ID, hold.From}]
	set(e, &from.HeldMinor, from.HeldMinor-hold.Amount.Minor)
	return hold, nil
}

func (e *entry) end(hold *Hold, status HoldStatus, transferID *uuid.UUID) {
	ended := *hold
	ended.Status, ended.TransferID, ended.EndedAt = status, transferID, &e.now
	set(e, hold, ended)
	e.result.Holds = append(e.result.Holds, ended)
}
