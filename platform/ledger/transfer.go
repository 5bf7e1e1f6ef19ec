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

// Note says what a transfer or hold is for. It can never be changed or erased, so a module puts
// no secret and no person's details in it.
type Note struct {
	// Kind starts with the module's name: "giftcard.redemption".
	Kind string
	// Reference ties the entry to a record outside the ledger. It need not be unique.
	Reference string
	// Memo is a reason or description for people.
	Memo string
}

// Transfer is a movement of money. It never changes.
type Transfer struct {
	PartnerID partner.ID
	// ID orders transfers that were posted at the same time.
	ID     uuid.UUID
	From   AccountID `db:"debit_id"`
	To     AccountID `db:"credit_id"`
	Amount money.Amount
	// ParentID is the transfer that this one refunds or reverses.
	ParentID *uuid.UUID
	Note
	Actor    actor.Actor
	PostedAt time.Time
}

// TransferColumns selects a Transfer from ledger.transfers under the alias t.
const TransferColumns = `t.partner_id, t.id, t.debit_id, t.credit_id, t.amount AS "amount.minor",
	t.currency AS "amount.currency", t.parent_id, t.kind, t.reference, t.memo, t.actor, t.posted_at`

// GetTransfer reads a transfer.
func GetTransfer(ctx context.Context, q database.Querier, p *partner.Partner, id uuid.UUID) (transfer Transfer, err error) {
	err = q.GetContext(ctx, &transfer, `
		SELECT `+TransferColumns+` FROM ledger.transfers t WHERE partner_id = $1 AND id = $2`, p.ID, id)
	return transfer, database.OrMissing(err, ErrNoTransfer)
}

// Move transfers an amount between two accounts.
type Move struct {
	From, To AccountID
	Amount   money.Amount
	Note
	// Override lets the money move although an account is frozen or outside its window, as when a
	// card is funded ahead of its start or lapses after its end. It never permits an overdraft or
	// the use of a closed account.
	Override bool
}

func (m Move) want(b *book, owner partner.ID) {
	b.wantAccount(owner, m.From)
	b.wantAccount(owner, m.To)
}

func (m Move) apply(e *entry) error {
	_, err := e.transfer(m, nil)
	return err
}
