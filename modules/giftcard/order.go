package giftcard

import (
	"context"
	"slices"

	"github.com/jmoiron/sqlx"

	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// MostCardsPerOrder bounds an order, all of whose cards are locked together.
const MostCardsPerOrder = 50

// Tender is a card that is offered for an order.
type Tender struct {
	Card Identity
	PIN  string
}

// PayOrder takes an amount from several cards, all or nothing. It empties the card that ends
// soonest first, and makes a redemption for each card that it needs.
func (s *Service) PayOrder(ctx context.Context, p *partner.Partner, tenders []Tender, amount money.Amount, note Note) ([]Transfer, error) {
	cards, err := s.checkTenders(tenders, amount)
	if err != nil {
		return nil, err
	}
	redemptions, err := s.book(ctx, s.DB, p, Redemptions, amount.Currency)
	if err != nil {
		return nil, err
	}
	return idempotency.Once(ctx, s.Idempotency, p, func(tx *sqlx.Tx) (transfers []Transfer, err error) {
		accounts, err := lockTenders(ctx, tx, p, tenders)
		if err != nil {
			return nil, err
		}
		left := amount
		for _, account := range accounts {
			part := amount.Currency.Minor(min(left.Minor, account.Available().Minor))
			if part.Minor == 0 {
				continue
			}
			move := ledger.Move{From: account.ID, To: redemptions, Amount: part, Note: TypeRedemption.note(note)}
			transfer, err := s.post(ctx, tx, p, cards[account.ID], Redemptions, move)
			if err != nil {
				return nil, err
			}
			transfers, left = append(transfers, transfer), left.Minus(part)
		}
		if left.Minor > 0 {
			return nil, ledger.ErrInsufficientFunds.Saying("There are not enough funds: %s is available on these cards.", amount.Minus(left))
		}
		return transfers, nil
	})
}

func (s *Service) checkTenders(tenders []Tender, amount money.Amount) (map[ledger.AccountID]Identity, error) {
	cards := map[ledger.AccountID]Identity{}
	for _, tender := range tenders {
		card := tender.Card
		if _, repeated := cards[card.AccountID]; repeated {
			return nil, fault.Field("cards", "has the card ending in %s twice", card.Ending())
		}
		if card.Currency != amount.Currency {
			return nil, naming(card, ledger.ErrCurrency.Saying("It holds %s, not %s.", card.Currency, amount.Currency))
		}
		if err := s.checkPIN(card, tender.PIN); err != nil {
			return nil, naming(card, err)
		}
		cards[card.AccountID] = card
	}
	return cards, s.Ledger.CheckAmount(amount)
}

// lockTenders returns the cards' accounts in the order to spend them.
func lockTenders(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, tenders []Tender) ([]ledger.Account, error) {
	ids := make([]ledger.AccountID, len(tenders))
	for i, tender := range tenders {
		ids[i] = tender.Card.AccountID
	}
	accounts, err := ledger.Lock(ctx, tx, p, ids...)
	for i, account := range accounts {
		if err := account.CheckActive(p.Now()); err != nil {
			return nil, naming(tenders[i].Card, err)
		}
	}
	slices.SortStableFunc(accounts, byEnd)
	return accounts, err
}

func byEnd(a, b ledger.Account) int {
	switch {
	case a.Until != nil && b.Until != nil:
		return a.Until.Compare(*b.Until)
	case a.Until != nil:
		return -1
	case b.Until != nil:
		return 1
	}
	return 0
}

func naming(card Identity, refusal error) error {
	return fault.From(refusal).Saying("The card ending in %s cannot be used. %s", card.Ending(), refusal)
}
