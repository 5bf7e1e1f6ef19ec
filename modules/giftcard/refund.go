package giftcard

import (
	"context"

	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// RefundToCard puts money back on a card without regard to what was spent from it.
func (s *Service) RefundToCard(ctx context.Context, p *partner.Partner, card Identity, amount money.Amount, note Note) (Transfer, error) {
	redemptions, err := s.book(ctx, s.DB, p, Redemptions, card.Currency)
	if err != nil {
		return Transfer{}, err
	}
	return s.commit(ctx, p, card, ledger.Move{From: redemptions, To: card.AccountID, Amount: amount, Note: TypeRefund.note(note)})
}

// Refund gives back part or all of a redemption.
func (s *Service) Refund(ctx context.Context, p *partner.Partner, of Transfer, amount money.Amount, note Note) (Transfer, error) {
	return s.giveBack(ctx, p, of, ledger.Refund{Of: of.ID, Amount: amount, Note: TypeRefund.note(note)})
}

// Reverse gives back all of a redemption that has not been refunded.
func (s *Service) Reverse(ctx context.Context, p *partner.Partner, of Transfer, note Note) (Transfer, error) {
	return s.giveBack(ctx, p, of, ledger.Reverse{Of: of.ID, Note: TypeReversal.note(note)})
}

func (s *Service) giveBack(ctx context.Context, p *partner.Partner, of Transfer, operation ledger.Operation) (Transfer, error) {
	if of.Type() != TypeRedemption {
		return Transfer{}, ErrNotRedemption
	}
	return s.commit(ctx, p, of.Card, operation)
}
