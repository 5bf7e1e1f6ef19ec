package ledger

import (
	"github.com/google/uuid"

	"potluck/platform/money"
	"potluck/platform/partner"
)

// Refund sends part or all of a transfer back. A transfer's refunds and reversals together never exceed it.
type Refund struct {
	Of     uuid.UUID
	Amount money.Amount
	Note
	// Override is as for Move.
	Override bool
}

func (r Refund) want(b *book, owner partner.ID) { b.wantParent(owner, r.Of) }

func (r Refund) apply(e *entry) error {
	parent, err := e.parent(r.Of)
	if err != nil {
		return err
	}
	if r.Amount.Currency == parent.Amount.Currency && r.Amount.Minor > parent.refundable().Minor {
		return ErrOverRefund.Saying("Only %s of this transfer is left to refund.", parent.refundable())
	}
	back := Move{From: parent.To, To: parent.From, Amount: r.Amount, Note: r.Note, Override: r.Override}
	if _, err := e.transfer(back, &parent.ID); err != nil {
		return err
	}
	set(e, &parent.refundedMinor, parent.refundedMinor+r.Amount.Minor)
	return nil
}

// Reverse sends back all of a transfer that has not yet been refunded.
type Reverse struct {
	Of uuid.UUID
	Note
	// Override is as for Move.
	Override bool
}

func (r Reverse) want(b *book, owner partner.ID) { b.wantParent(owner, r.Of) }

func (r Reverse) apply(e *entry) error {
	parent, err := e.parent(r.Of)
	if err != nil {
		return err
	}
	if parent.refundable().Minor == 0 {
		return ErrOverRefund.Saying("This transfer has already been refunded or reversed in full.")
	}
	return Refund{Of: r.Of, Amount: parent.refundable(), Note: r.Note, Override: r.Override}.apply(e)
}

func (e *entry) parent(id uuid.UUID) (*lockedParent, error) {
	parent := e.book.parents[rowKey{e.partner.ID, id}]
	switch {
	case parent == nil:
		return nil, ErrNoTransfer
	case parent.ParentID != nil:
		return nil, ErrRefundOfRefund
	}
	return parent, nil
}
