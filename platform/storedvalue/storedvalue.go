// Package storedvalue is what the rest of Potluck may ask of gift cards: to issue one, and to pay with one.
package storedvalue

import (
	"context"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Gift describes a card to issue.
type Gift struct {
	// Source is the pooling account that pays for the card.
	Source ledger.AccountID
	Amount money.Amount
	// Reference is the caller's id for what paid, which the funding transfer keeps.
	Reference string
	// Email is where to mail the card. Without one the partner hands it over.
	Email         string
	RecipientName string
	SenderName    string
	Message       string
}

// Issuer issues gift cards.
type Issuer interface {
	// IssueGift makes, funds and mails a card in the caller's transaction, and returns its id, which is no secret.
	IssueGift(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, gift Gift) (uuid.UUID, error)
}
