package giftcard

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/ledger"
	"potluck/platform/partner"
)

// Freeze stops all use of a card until it is thawed. Freezing a frozen card changes nothing.
func (s *Service) Freeze(ctx context.Context, p *partner.Partner, card Identity, reason string) (Card, error) {
	return s.setStatus(ctx, p, card, ledger.Frozen, Frozen, reason)
}

// Thaw undoes Freeze. A closed card stays closed.
func (s *Service) Thaw(ctx context.Context, p *partner.Partner, card Identity, reason string) (Card, error) {
	return s.setStatus(ctx, p, card, ledger.Open, Thawed, reason)
}

func (s *Service) setStatus(ctx context.Context, p *partner.Partner, card Identity, status ledger.Status, kind ChangeKind, reason string) (Card, error) {
	return s.change(ctx, p, card, func(tx *sqlx.Tx, before Card) error {
		if before.Status == status {
			return nil
		}
		if err := ledger.SetStatus(ctx, tx, p, status, card.AccountID); err != nil {
			return err
		}
		return record(ctx, tx, p, kind, reason, before)
	})
}

// Redate changes a card's start, its end or both. A nil one stays as it is.
func (s *Service) Redate(ctx context.Context, p *partner.Partner, card Identity, window ledger.Window, reason string) (Card, error) {
	return s.change(ctx, p, card, func(tx *sqlx.Tx, before Card) error {
		window := ledger.Window{From: cmp.Or(window.From, before.From), Until: cmp.Or(window.Until, before.Until)}
		if err := cmp.Or(checkWindow(window), checkHoldsEndBy(ctx, tx, p, card, window.Until)); err != nil {
			return err
		}
		if err := ledger.SetWindow(ctx, tx, p, card.AccountID, window); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, `
			UPDATE giftcard.cards SET start_offset = $3, end_offset = $4 WHERE partner_id = $1 AND id = $2`,
			p.ID, card.ID, offsetOf(window.From), offsetOf(window.Until))
		if err != nil {
			return err
		}
		return record(ctx, tx, p, Redated, reason, before)
	})
}

// checkHoldsEndBy keeps a card from ending under an authorization that was promised more time.
func checkHoldsEndBy(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, card Identity, end *time.Time) error {
	var last *time.Time
	err := tx.GetContext(ctx, &last, `
		SELECT max(expires_at) FROM ledger.holds
		WHERE partner_id = $1 AND debit_id = $2 AND status = 'open' AND expires_at > $3`, p.ID, card.AccountID, end)
	if err == nil && last != nil {
		return fault.New(fault.Refused, "end_date: the card has an authorization until %s", last.Format(time.RFC3339))
	}
	return err
}

// Void closes an unspent card and sends each load back to where it came from.
func (s *Service) Void(ctx context.Context, p *partner.Partner, card Identity, reason string) (Card, error) {
	// The ledger locks the loads before the card, so the card is not locked here first.
	return idempotency.Once(ctx, s.Idempotency, p, func(tx *sqlx.Tx) (Card, error) {
		before, err := s.get(ctx, tx, p, card.ID)
		if err != nil {
			return Card{}, err
		}
		if before.Status == ledger.Closed {
			return Card{}, ledger.ErrInactive.Saying("The account is closed.")
		}
		if err = s.reverseLoads(ctx, tx, p, card, reason); err == nil {
			err = ledger.SetStatus(ctx, tx, p, ledger.Closed, card.AccountID)
		}
		if errors.Is(err, ledger.ErrInsufficientFunds) || errors.Is(err, ledger.ErrNotEmpty) {
			return Card{}, ErrSpent
		}
		if err == nil {
			err = record(ctx, tx, p, Voided, reason, before)
		}
		if err != nil {
			return Card{}, err
		}
		return s.get(ctx, tx, p, card.ID)
	})
}

func (s *Service) reverseLoads(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, card Identity, reason string) error {
	var loads []uuid.UUID
	err := tx.SelectContext(ctx, &loads, `
		SELECT t.id FROM ledger.transfers t
		JOIN ledger.accounts source ON source.partner_id = t.partner_id AND source.id = t.debit_id
		WHERE t.partner_id = $1 AND t.credit_id = $2 AND source.name IN ('giftcard:bank', 'giftcard:unpaid', 'giftcard:imported')
		ORDER BY t.id`, p.ID, card.AccountID)
	if err != nil {
		return err
	}
	reversals := make([]ledger.Operation, len(loads))
	for i, load := range loads {
		reversals[i] = ledger.Reverse{Of: load, Note: TypeVoid.note(Note{Description: reason}), Override: true}
	}
	_, err = s.Ledger.Post(ctx, tx, p, reversals...)
	return err
}

// change runs work on a locked card, and returns the card as it stands afterwards.
func (s *Service) change(ctx context.Context, p *partner.Partner, card Identity, work func(tx *sqlx.Tx, before Card) error) (Card, error) {
	return idempotency.Once(ctx, s.Idempotency, p, func(tx *sqlx.Tx) (Card, error) {
		if _, err := lock(ctx, tx, p, card); err != nil {
			return Card{}, err
		}
		before, err := s.get(ctx, tx, p, card.ID)
		if err == nil {
			err = work(tx, before)
		}
		if err != nil {
			return Card{}, err
		}
		return s.get(ctx, tx, p, card.ID)
	})
}
