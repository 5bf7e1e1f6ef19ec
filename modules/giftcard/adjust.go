package giftcard

import (
	"cmp"
	"context"

	"github.com/jmoiron/sqlx"

	"potluck/platform/idempotency"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Adjustment is money that staff put on a card or take off it.
type Adjustment struct {
	Amount money.Amount
	// Funding is Bank or Unpaid. Empty means Bank.
	Funding Book
	Note
}

// TopUp adds to a card, up to the partner's maximum.
func (s *Service) TopUp(ctx context.Context, p *partner.Partner, card Identity, adjustment Adjustment) (Transfer, error) {
	return s.adjust(ctx, p, card, adjustment, TypeTopUp)
}

// Withdraw takes money off a card without counting it as spent.
func (s *Service) Withdraw(ctx context.Context, p *partner.Partner, card Identity, adjustment Adjustment) (Transfer, error) {
	return s.adjust(ctx, p, card, adjustment, TypeWithdrawal)
}

func (s *Service) adjust(ctx context.Context, p *partner.Partner, card Identity, adjustment Adjustment, as Type) (Transfer, error) {
	funding := cmp.Or(adjustment.Funding, Bank)
	book, err := s.book(ctx, s.DB, p, funding, card.Currency)
	if err != nil {
		return Transfer{}, err
	}
	return idempotency.Once(ctx, s.Idempotency, p, func(tx *sqlx.Tx) (Transfer, error) {
		account, err := lock(ctx, tx, p, card)
		if err != nil {
			return Transfer{}, err
		}
		// A card can be adjusted before its start, just as it was funded then.
		account.From = nil
		if err := account.CheckActive(p.Now()); err != nil {
			return Transfer{}, err
		}
		move := ledger.Move{From: card.AccountID, To: book, Amount: adjustment.Amount, Note: as.note(adjustment.Note), Override: true}
		if as == TypeTopUp {
			move.From, move.To = move.To, move.From
			if err := checkMaximum(p, account.Balance().Plus(adjustment.Amount)); err != nil {
				return Transfer{}, err
			}
		}
		return s.post(ctx, tx, p, card, funding, move)
	})
}
