package giftcard

import (
	"context"
	"strings"

	"potluck/platform/database"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Book is an account on the other side of a card's transfers.
type Book string

// The books. Bank and Unpaid are the two that a partner can choose to fund a card from.
const (
	Bank Book = "bank"
	// Unpaid funds cards that were given away.
	Unpaid Book = "unpaid"
	// Imported funds the balances that were brought from another system.
	Imported    Book = "imported"
	Redemptions Book = "redemptions"
	Lapsed      Book = "lapsed"
)

const (
	accountPrefix = "giftcard:"
	kindPrefix    = "giftcard."
)

func (s *Service) book(ctx context.Context, q database.Querier, p *partner.Partner, book Book, currency money.Currency) (ledger.AccountID, error) {
	return s.Ledger.Pool(ctx, q, p, accountPrefix+string(book), currency)
}

// Title is the book's name for people.
func (b Book) Title() string { return strings.ToUpper(string(b[:1])) + string(b[1:]) }

// Redeemed is all that has been spent and not refunded, in the partner's currency.
func (s *Service) Redeemed(ctx context.Context, p *partner.Partner) (money.Amount, error) {
	id, err := s.book(ctx, s.DB, p, Redemptions, Currency.Of(p))
	if err != nil {
		return money.Amount{}, err
	}
	account, err := ledger.GetAccount(ctx, s.DB, p, id)
	return account.Balance(), err
}

// Type says what a transfer did.
type Type string

// The types of transfer. The ledger knows each as a kind that starts with "giftcard.".
const (
	TypeIssue      Type = "issue"
	TypeImport     Type = "import"
	TypeTopUp      Type = "top_up"
	TypeRedemption Type = "redemption"
	TypeRefund     Type = "refund"
	TypeReversal   Type = "reversal"
	TypeWithdrawal Type = "withdrawal"
	TypeVoid       Type = "void"
	TypeExpiry     Type = "expiry"
	// TypePayment paid another module, which alone can refund it.
	TypePayment       Type = "payment"
	TypePaymentRefund Type = "payment_refund"
)

// Note is what a partner says about a transfer. It is kept for good.
type Note struct {
	MerchantReference string
	Description       string
}

func (t Type) note(n Note) ledger.Note {
	return ledger.Note{Kind: kindPrefix + string(t), Reference: n.MerchantReference, Memo: n.Description}
}
