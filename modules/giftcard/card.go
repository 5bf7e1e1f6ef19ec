package giftcard

import (
	"context"
	"time"

	"github.com/google/uuid"

	"potluck/platform/database"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Identity is what never changes about a card.
type Identity struct {
	// ID names the card where its code must not appear.
	ID        uuid.UUID
	AccountID ledger.AccountID
	Currency  money.Currency
	Code      string
	// PIN is empty for a card that has none.
	PIN string
}

// Ending is the last few characters of the code.
func (i Identity) Ending() string { return ending(i.Code) }

// AccountName is the ledger's name for the card.
func (i Identity) AccountName() string { return accountPrefix + "card:" + i.ID.String() }

// Card is a gift card as it stood when it was read.
type Card struct {
	Identity
	AccountType string
	BatchID     *uuid.UUID
	Status      ledger.Status
	// Window keeps the offsets that its dates were given in. Only an imported card may lack a date.
	ledger.Window
	BalanceMinor int64
	HeldMinor    int64
	IssuedAt     time.Time
}

// Balance is what the card holds, authorized or not.
func (c Card) Balance() money.Amount { return c.Currency.Minor(c.BalanceMinor) }

// Available is what can be spent: the balance less open authorizations.
func (c Card) Available() money.Amount { return c.Currency.Minor(c.BalanceMinor - c.HeldMinor) }

func (c Card) ended(p *partner.Partner) bool { return c.Until != nil && !p.Now().Before(*c.Until) }

// Obstacle tells the card's holder why it cannot be spent now, or is empty if it can.
func (c Card) Obstacle(p *partner.Partner) string {
	switch {
	case c.ended(p):
		return "This card has expired."
	case c.Status == ledger.Closed:
		return "This card is closed."
	case c.Status == ledger.Frozen:
		return "This card is frozen. Ask " + p.Name + " about it."
	case c.From != nil && p.Now().Before(*c.From):
		return "This card can be spent from " + c.From.Format(TimeForPeople) + "."
	}
	return ""
}

type cardRow struct {
	Card
	Secrets                []byte
	StartOffset, EndOffset int
}

const selectCards = `
	SELECT c.id, c.account_id, c.secrets, c.account_type, c.batch_id, c.start_offset, c.end_offset,
	       a.currency, a.status, a.valid_from, a.valid_until, a.balance AS balance_minor, a.held AS held_minor,
	       a.opened_at AS issued_at
	FROM giftcard.cards c
	JOIN ledger.accounts a ON a.partner_id = c.partner_id AND a.id = c.account_id
	WHERE c.partner_id = $1`

func (s *Service) decode(row cardRow) (card Card, err error) {
	card = row.Card
	card.From, card.Until = inOffset(card.From, row.StartOffset), inOffset(card.Until, row.EndOffset)
	card.Code, card.PIN, err = s.openSecrets(row.Secrets)
	return card, err
}

func inOffset(instant *time.Time, seconds int) *time.Time {
	if instant == nil {
		return nil
	}
	return new(instant.In(time.FixedZone("", seconds)))
}

func offsetOf(instant *time.Time) (seconds int) {
	if instant != nil {
		_, seconds = instant.Zone()
	}
	return seconds
}

func (s *Service) one(ctx context.Context, q database.Querier, query string, args ...any) (Card, error) {
	var row cardRow
	if err := q.GetContext(ctx, &row, query, args...); err != nil {
		return Card{}, database.OrMissing(err, ErrNoCard)
	}
	return s.decode(row)
}

// Get reads the card with an id.
func (s *Service) Get(ctx context.Context, p *partner.Partner, id uuid.UUID) (Card, error) {
	return s.get(ctx, s.DB, p, id)
}

func (s *Service) get(ctx context.Context, q database.Querier, p *partner.Partner, id uuid.UUID) (Card, error) {
	return s.one(ctx, q, selectCards+` AND c.id = $2`, p.ID, id)
}

// cardBetween reads the card that is one of two accounts.
func (s *Service) cardBetween(ctx context.Context, q database.Querier, p *partner.Partner, from, to ledger.AccountID) (Card, error) {
	return s.one(ctx, q, selectCards+` AND c.account_id IN ($2, $3)`, p.ID, from, to)
}
