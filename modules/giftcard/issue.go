package giftcard

import (
	"cmp"
	"context"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/events"
	"potluck/platform/idempotency"
	"potluck/platform/input"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Terms are what cards are issued on.
type Terms struct {
	ledger.Window
	Amount      money.Amount
	AccountType string
	// Funding is Bank or Unpaid. Empty means Bank.
	Funding Book
	Note
}

// Draft describes one card to issue.
type Draft struct {
	Terms
	PIN string
	// Delivery, if set, gives the card to its recipient.
	Delivery *Delivery
}

// Issued is a new card.
type Issued struct {
	Card
	// PageURL is the printable page, if the card was delivered.
	PageURL string
}

// Issue makes and funds a card.
func (s *Service) Issue(ctx context.Context, p *partner.Partner, draft Draft) (Issued, error) {
	return idempotency.Once(ctx, s.Idempotency, p, func(tx *sqlx.Tx) (Issued, error) {
		terms, err := s.checkTerms(p, draft.Terms)
		if err != nil {
			return Issued{}, err
		}
		source, err := s.book(ctx, tx, p, terms.Funding, terms.Amount.Currency)
		if err != nil {
			return Issued{}, err
		}
		draft.Terms = terms
		return s.issue(ctx, tx, p, draft, source)
	})
}

func (s *Service) issue(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, draft Draft, source ledger.AccountID) (issued Issued, err error) {
	cards := []Card{draft.card(newCode(), draft.PIN)}
	funding, err := s.create(ctx, tx, p, cards, source, TypeIssue.note(draft.Note))
	if err != nil {
		return Issued{}, err
	}
	issued.Card = cards[0]
	funding[0].Amount = issued.Balance() // One event tells of all the parts.
	if err := events.Publish(ctx, tx, Transfer{Transfer: funding[0], Card: issued.Identity}.event(p)); err != nil {
		return Issued{}, err
	}
	if draft.Delivery != nil {
		issued.PageURL, err = s.deliver(ctx, tx, p, issued.Card, *draft.Delivery)
	}
	return issued, err
}

func (s *Service) checkTerms(p *partner.Partner, terms Terms) (_ Terms, err error) {
	if err := s.CheckLoad(p, terms.Amount); err != nil {
		return terms, err
	}
	if terms.AccountType, err = input.ParseChoice("account_type", terms.AccountType, AccountTypes.Of(p)...); err != nil {
		return terms, err
	}
	terms.Funding = cmp.Or(terms.Funding, Bank)
	return terms, checkWindow(terms.Window)
}

func checkWindow(window ledger.Window) error {
	if window.From != nil && window.Until != nil && window.From.After(*window.Until) {
		return ErrDateOrder
	}
	return nil
}

func (t Terms) card(code, pin string) Card {
	return Card{
		Identity:    Identity{ID: uuid.Must(uuid.NewV7()), Currency: t.Amount.Currency, Code: code, PIN: pin},
		AccountType: t.AccountType, Status: ledger.Open, Window: t.Window, BalanceMinor: t.Amount.Minor,
	}
}

// create stores cards of one currency, fills in their accounts, and funds each with its balance.
func (s *Service) create(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, cards []Card, source ledger.AccountID, note ledger.Note) ([]ledger.Transfer, error) {
	drafts := make([]ledger.Draft, len(cards))
	for i, card := range cards {
		drafts[i] = ledger.Draft{Name: card.AccountName(), Currency: card.Currency, Window: card.Window}
	}
	accounts, err := ledger.OpenGuarded(ctx, tx, p, drafts...)
	if err != nil {
		return nil, err
	}
	var funding []ledger.Operation
	for i, account := range accounts {
		cards[i].AccountID, cards[i].IssuedAt = account, p.Now()
		funding = append(funding, s.inParts(ledger.Move{From: source, To: account, Amount: cards[i].Balance(), Note: note, Override: true})...)
	}
	if err := s.insert(ctx, tx, p, cards); err != nil {
		return nil, err
	}
	result, err := s.Ledger.Post(ctx, tx, p, funding...)
	return result.Transfers, err
}

// inParts moves a balance that may have grown past the most that one transfer can carry. Zero takes no transfer.
func (s *Service) inParts(move ledger.Move) (parts []ledger.Operation) {
	for left := move.Amount.Minor; left > 0; left -= move.Amount.Minor {
		move.Amount.Minor = min(left, s.Config.Limits.AmountMinor)
		parts = append(parts, move)
	}
	return parts
}

func (s *Service) insert(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, cards []Card) error {
	_, err := tx.ExecContext(ctx, `
		INSERT INTO giftcard.cards
			(partner_id, id, account_id, code_hash, secrets, ending, account_type, start_offset, end_offset, batch_id)
		SELECT $1, * FROM unnest($2::uuid[], $3::bigint[], $4::bytea[], $5::bytea[], $6::text[], $7::text[], $8::int[], $9::int[], $10::uuid[])`,
		p.ID,
		database.UUIDs(cards, func(c Card) *uuid.UUID { return &c.ID }),
		database.Integers(cards, func(c Card) ledger.AccountID { return c.AccountID }),
		database.Bytes(cards, func(c Card) []byte { return s.hashCode(c.Code) }),
		database.Bytes(cards, func(c Card) []byte { return s.sealSecrets(c.Code, c.PIN) }),
		database.Texts(cards, Card.Ending),
		database.Texts(cards, func(c Card) string { return c.AccountType }),
		database.Integers(cards, func(c Card) int { return offsetOf(c.From) }),
		database.Integers(cards, func(c Card) int { return offsetOf(c.Until) }),
		database.UUIDs(cards, func(c Card) *uuid.UUID { return c.BatchID }))
	return err
}
