package payments

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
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
	// GiftCards lets the payer use one of the partner's cards. That brings in no new money, so it is only for what the partner itself collects.
	GiftCards bool
	// ExpiresAt is when the link lapses unpaid, or zero for LinkLifetime from now.
	ExpiresAt time.Time
}

// Start creates a payment in the caller's transaction. The provider hears of it when the payer opens the link.
func (s *Service) Start(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, draft Draft) (Payment, error) {
	started, err := s.StartAll(ctx, tx, p, []Draft{draft})
	if err != nil {
		return Payment{}, err
	}
	return started[0], nil
}

// StartAll is Start for several payments, in one statement.
func (s *Service) StartAll(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, drafts []Draft) (started []Payment, err error) {
	now := p.Now()
	started = make([]Payment, len(drafts))
	for i, draft := range drafts {
		if started[i], err = s.admit(p, draft, now); err != nil {
			return nil, err
		}
	}
	_, err = tx.ExecContext(ctx, `
		INSERT INTO payments.payments (partner_id, status, created_at, changed_at, check_at, id, token, purpose, subject,
			description, provider, payee, currency, amount, hold_only, gift_cards, account_id, expires_at)
		SELECT $1, 'created', $2, $2, d.expires_at, d.*
		FROM unnest($3::uuid[], $4::text[], $5::text[], $6::text[], $7::text[], $8::text[], $9::bytea[], $10::text[],
			$11::bigint[], $12::boolean[], $13::boolean[], $14::bigint[], $15::timestamptz[])
			AS d (id, token, purpose, subject, description, provider, payee, currency, amount, hold_only, gift_cards, account_id, expires_at)`,
		p.ID, now,
		database.UUIDs(started, func(p Payment) *uuid.UUID { return &p.ID }),
		database.Texts(started, func(p Payment) string { return p.Token }),
		database.Texts(started, func(p Payment) string { return p.Purpose }),
		database.Texts(started, func(p Payment) string { return p.Subject }),
		database.Texts(started, func(p Payment) string { return p.Description }),
		database.Texts(started, func(p Payment) string { return p.Provider }),
		database.Bytes(started, func(p Payment) []byte { return p.SealedPayee }),
		database.Texts(started, func(p Payment) money.Currency { return p.Amount.Currency }),
		database.Integers(started, func(p Payment) int64 { return p.Amount.Minor }),
		database.Booleans(started, func(p Payment) bool { return p.HoldOnly }),
		database.Booleans(started, func(p Payment) bool { return p.GiftCards }),
		database.Integers(started, func(p Payment) ledger.AccountID { return p.AccountID }),
		database.Times(started, func(p Payment) *time.Time { return &p.ExpiresAt }))
	return started, err
}

func (s *Service) admit(p *partner.Partner, draft Draft, now time.Time) (Payment, error) {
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
		draft.ExpiresAt = now.Add(LinkLifetime)
	}
	return Payment{
		PartnerID: p.ID, ID: uuid.Must(uuid.NewV7()), Token: secret.Token(), Purpose: draft.Purpose, Subject: draft.Subject,
		Description: draft.Description, Provider: provider, SealedPayee: s.key.Seal(payeePurpose, []byte(draft.Payee)),
		Amount: draft.Amount, Status: Created, HoldOnly: draft.HoldOnly, GiftCards: draft.GiftCards, AccountID: draft.Account,
		CreatedAt: now, ChangedAt: now, ExpiresAt: draft.ExpiresAt,
	}, nil
}
