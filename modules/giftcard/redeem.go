package giftcard

import (
	"context"

	"github.com/jmoiron/sqlx"

	"potluck/platform/events"
	"potluck/platform/idempotency"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Charge is a wish to spend from a card.
type Charge struct {
	Amount money.Amount
	PIN    string
	// AllowPartial takes what the card has, if that is less but not nothing.
	AllowPartial bool
	Note
}

// Redeem spends from a card.
func (s *Service) Redeem(ctx context.Context, p *partner.Partner, card Identity, charge Charge) (Transfer, error) {
	if err := s.checkPIN(card, charge.PIN); err != nil {
		return Transfer{}, err
	}
	redemptions, err := s.book(ctx, s.DB, p, Redemptions, card.Currency)
	if err != nil {
		return Transfer{}, err
	}
	move := ledger.Move{From: card.AccountID, To: redemptions, Amount: charge.Amount, Note: TypeRedemption.note(charge.Note)}
	if !charge.AllowPartial {
		return s.commit(ctx, p, card, move)
	}
	return idempotency.Once(ctx, s.Idempotency, p, func(tx *sqlx.Tx) (Transfer, error) {
		account, err := lock(ctx, tx, p, card)
		if err != nil {
			return Transfer{}, err
		}
		move.Amount = charge.approvedBy(account)
		return s.post(ctx, tx, p, card, Redemptions, move)
	})
}

// approvedBy is how much of the charge to ask the ledger for.
func (c Charge) approvedBy(account ledger.Account) money.Amount {
	if available := account.Available(); c.AllowPartial && available.Minor > 0 && available.Minor < c.Amount.Minor {
		return available
	}
	return c.Amount
}

// lock holds a card still until the transaction ends.
func lock(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, card Identity) (ledger.Account, error) {
	accounts, err := ledger.Lock(ctx, tx, p, card.AccountID)
	if err != nil {
		return ledger.Account{}, err
	}
	return accounts[0], nil
}

// commit makes one transfer between a card and Redemptions, in a commit shared with other requests.
func (s *Service) commit(ctx context.Context, p *partner.Partner, card Identity, operation ledger.Operation) (Transfer, error) {
	made := func(result ledger.Result) Transfer {
		return Transfer{Transfer: result.Transfers[0], Card: card, Book: Redemptions}
	}
	result, err := s.Ledger.Commit(ctx, p, func(result ledger.Result) events.Event { return made(result).event(p) }, operation)
	if err != nil {
		return Transfer{}, err
	}
	return made(result), nil
}

// post makes one transfer between a card and a book, in the caller's transaction.
func (s *Service) post(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, card Identity, book Book, operation ledger.Operation) (Transfer, error) {
	result, err := s.Ledger.Post(ctx, tx, p, operation)
	if err != nil {
		return Transfer{}, err
	}
	transfer := Transfer{Transfer: result.Transfers[0], Card: card, Book: book}
	return transfer, events.Publish(ctx, tx, transfer.event(p))
}
