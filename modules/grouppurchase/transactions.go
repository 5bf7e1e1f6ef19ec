package grouppurchase

import (
	"context"
	"time"

	"github.com/google/uuid"

	"potluck/platform/money"
	"potluck/platform/partner"
)

// Movement is what a transaction did.
type Movement string

// The movements.
const (
	Capture Movement = "CAPTURE"
	Reverse Movement = "REVERSE"
	PayOut  Movement = "PAY_OUT"
)

var movementEvents = map[Movement]string{Capture: "captured", Reverse: "reversed", PayOut: "paid_out"}

// Transaction is money that has moved for a purchase.
type Transaction struct {
	ID         int64
	PurchaseID uuid.UUID
	// Reference is the merchant's id for the purchase.
	Reference string
	// UserID is whose card it was or, for a PayOut, the organizer.
	UserID    int64
	Action    Movement
	Amount    money.Amount
	CreatedAt time.Time
}

// EachTransaction visits the transactions of the purchases that match, oldest first.
func (s *Service) EachTransaction(ctx context.Context, p *partner.Partner, filter Filter, visit func(Transaction) error) error {
	return eachRow(func(last Transaction) (transactions []Transaction, err error) {
		c := filter.conditions(p)
		c.add("t.id > " + c.mark(last.ID))
		limit := c.mark(rowsPerRead)
		err = s.platform.DB.SelectContext(ctx, &transactions, `
			SELECT t.id, t.purchase_id, p.reference, t.user_id, t.action, t.amount_minor AS "amount.minor",
			       p.currency AS "amount.currency", t.created_at
			FROM grouppurchase.transactions t JOIN grouppurchase.purchases p ON (p.partner_id, p.id) = (t.partner_id, t.purchase_id)
			WHERE `+c.String()+` ORDER BY t.id LIMIT `+limit, c.arguments...)
		return transactions, err
	}, visit)
}

func (u *update) record(ctx context.Context, action Movement, member *Member, amountMinor int64) error {
	u.publishAmount(movementEvents[action], member, amountMinor)
	_, err := u.tx.ExecContext(ctx, `
		INSERT INTO grouppurchase.transactions (partner_id, purchase_id, user_id, action, amount_minor, created_at)
		VALUES ($1, $2, $3, $4, $5, $6)`, u.PartnerID, u.ID, member.UserID, action, amountMinor, u.Now)
	return err
}
