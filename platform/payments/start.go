package payments

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/secret"
)

// LinkLifetime is how long a payer has to pay, unless the module says otherwise.
const LinkLifetime = 7 * 24 * time.Hour

// Draft describes a payment to start.
type Draft struct {
	// Purpose selects the listener and is the kind of the capture's transfer: "savings.contribution".
	// A refund's kind is the same with "_refund" added.
	Purpose string
	// Subject is the module's id for what is being paid. It is the transfers' reference.
	Subject string
	// Description tells the payer what the payment is for.
	Description string
	// Provider is the one asked for, or empty for the partner's own choice.
	Provider string
	// Payee is the account to pay at the provider, or empty for the partner's own.
	Payee  string
	Amount money.Amount
	// Account receives the capture. It should be a pooling account, because a provider's word
	// that money moved cannot be refused.
	Account ledger.AccountID
	// HoldOnly stops at Authorized until the module asks for a capture.
	HoldOnly bool
	// ExpiresAt is when the link lapses unpaid, or zero for LinkLifetime from now.
	ExpiresAt time.Time
}

// Start creates a payment in the caller's transaction. The provider hears of it when the payer opens the link.
func (s *Service) Start(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, draft Draft) (payment Payment, err error) {
	provider, err := s.Resolve(p, draft.Provider)
	if err != nil {
		return Payment{}, err
	}
	if err := s.ledger.CheckAmount(draft.Amount); err != nil {
		return Payment{}, err
	}
	if connector := s.connectors[provider]; connector != nil {
		if err := connector.Admit(p, draft.Amount, draft.Payee); err != nil {
			return Payment{}, err
		}
	}
	if draft.ExpiresAt.IsZero() {
		draft.ExpiresAt = p.Now().Add(LinkLifetime)
	}
	err = tx.GetContext(ctx, &payment, `
		INSERT INTO payments.payments (partner_id, id, token, purpose, subject, description, provider, payee,
			currency, amount, hold_only, account_id, status, created_at, expires_at, check_at, changed_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, 'created', $13, $14, $14, $13)
		RETURNING `+columns,
		p.ID, uuid.Must(uuid.NewV7()), secret.Token(), draft.Purpose, draft.Subject, draft.Description, provider,
		s.key.Seal(payeePurpose, []byte(draft.Payee)), draft.Amount.Currency, draft.Amount.Minor, draft.HoldOnly,
		draft.Account, p.Now(), draft.ExpiresAt)
	return payment, err
}
