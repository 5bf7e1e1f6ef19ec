package giftcard

import (
	"context"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/ledger"
	"potluck/platform/partner"
)

const expiriesPerCommit = 500

// Expire closes the partner's cards that have ended, moves what is left on them to Lapsed, and says
// when the next one ends. No authorization outlasts its card, and the ledger's sweep runs first.
func (s *Service) Expire(ctx context.Context, p *partner.Partner) (next *time.Time, err error) {
	for expired := expiriesPerCommit; expired == expiriesPerCommit; {
		expired, err = database.TransactValue(ctx, s.DB, func(tx *sqlx.Tx) (int, error) { return s.expireSome(ctx, tx, p) })
		if err != nil {
			return nil, err
		}
	}
	err = s.DB.GetContext(ctx, &next, `
		SELECT min(valid_until) FROM ledger.accounts
		WHERE partner_id = $1 AND status <> 'closed' AND valid_until > $2`, p.ID, p.Now())
	return next, err
}

func (s *Service) expireSome(ctx context.Context, tx *sqlx.Tx, p *partner.Partner) (int, error) {
	var (
		cards    []Card
		accounts []ledger.AccountID
	)
	err := s.each(ctx, tx, func(card Card) error {
		cards, accounts = append(cards, card), append(accounts, card.AccountID)
		return nil
	}, selectCards+`
		AND a.status <> 'closed' AND a.valid_until <= $2 AND a.held = 0
		AND a.id = ANY (ARRAY(
			SELECT id FROM ledger.accounts
			WHERE partner_id = $1 AND status <> 'closed' AND valid_until <= $2 AND held = 0 AND name LIKE 'giftcard:%'
			ORDER BY valid_until LIMIT $3
		))
		ORDER BY a.id FOR NO KEY UPDATE OF a`, p.ID, p.Now(), expiriesPerCommit)
	if err != nil || len(cards) == 0 {
		return 0, err
	}
	if err := s.lapse(ctx, tx, p, cards); err != nil {
		return 0, err
	}
	if err := ledger.SetStatus(ctx, tx, p, ledger.Closed, accounts...); err != nil {
		return 0, err
	}
	return len(cards), record(ctx, tx, p, Expired, "", cards...)
}

func (s *Service) lapse(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, cards []Card) error {
	var moves []ledger.Operation
	for _, card := range cards {
		lapsed, err := s.book(ctx, tx, p, Lapsed, card.Currency)
		if err != nil {
			return err
		}
		move := ledger.Move{From: card.AccountID, To: lapsed, Amount: card.Balance(), Note: TypeExpiry.note(Note{}), Override: true}
		moves = append(moves, s.inParts(move)...)
	}
	_, err := s.Ledger.Post(ctx, tx, p, moves...)
	return err
}
