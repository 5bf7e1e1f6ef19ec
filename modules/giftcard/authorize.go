package giftcard

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/events"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

const (
	defaultAuthorization = 7 * 24 * time.Hour
	longestAuthorization = 30 * 24 * time.Hour
)

// Authorization is money set aside on a card for a redemption that may follow.
type Authorization struct {
	ledger.Hold
	Card Identity
}

// Authorize sets money aside until expiresAt, or for a week if that is zero, but never past the card's end.
func (s *Service) Authorize(ctx context.Context, p *partner.Partner, card Identity, charge Charge, expiresAt time.Time) (Authorization, error) {
	if err := s.checkPIN(card, charge.PIN); err != nil {
		return Authorization{}, err
	}
	return idempotency.Once(ctx, s.Idempotency, p, func(tx *sqlx.Tx) (Authorization, error) {
		switch now := p.Now(); {
		case expiresAt.IsZero():
			expiresAt = now.Add(defaultAuthorization)
		case !expiresAt.After(now) || expiresAt.After(now.Add(longestAuthorization)):
			return Authorization{}, fault.Field("expires_at", "must be within the next 30 days")
		}
		return s.authorize(ctx, tx, p, card, charge, expiresAt, TypeRedemption)
	})
}

func (s *Service) authorize(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, card Identity, charge Charge, expiresAt time.Time, as Type) (Authorization, error) {
	redemptions, err := s.book(ctx, tx, p, Redemptions, card.Currency)
	if err != nil {
		return Authorization{}, err
	}
	account, err := lock(ctx, tx, p, card)
	if err != nil {
		return Authorization{}, err
	}
	result, err := s.Ledger.Post(ctx, tx, p, ledger.Reserve{
		From: card.AccountID, To: redemptions, Amount: charge.approvedBy(account), Note: as.note(charge.Note),
		ExpiresAt: withinLifeOf(account, expiresAt),
	})
	if err != nil {
		return Authorization{}, err
	}
	return Authorization{result.Holds[0], card}, events.Publish(ctx, tx, holdEvent(p, "authorized", card, result.Holds[0]))
}

func withinLifeOf(account ledger.Account, expiresAt time.Time) time.Time {
	if account.Until != nil && account.Until.Before(expiresAt) {
		return *account.Until
	}
	return expiresAt
}

// GetAuthorization reads an authorization. One that is past its time reads as expired at once.
func (s *Service) GetAuthorization(ctx context.Context, p *partner.Partner, id uuid.UUID) (Authorization, error) {
	hold, err := ledger.GetHold(ctx, s.DB, p, id)
	if errors.Is(err, ledger.ErrNoHold) || (err == nil && hold.Kind != TypeRedemption.note(Note{}).Kind) {
		return Authorization{}, ErrNoAuthorization
	}
	if err != nil {
		return Authorization{}, err
	}
	card, err := s.cardBetween(ctx, s.DB, p, hold.From, hold.To)
	return authorizationAt(p.Now(), hold, card.Identity), err
}

func authorizationAt(now time.Time, hold ledger.Hold, card Identity) Authorization {
	if hold.Status == ledger.HoldOpen && !now.Before(hold.ExpiresAt) {
		hold.Status = ledger.HoldExpired
	}
	return Authorization{hold, card}
}

// Capture redeems an authorization, or only amount of it if that is not nil, and releases the rest.
func (s *Service) Capture(ctx context.Context, p *partner.Partner, a Authorization, amount *money.Amount) (Transfer, error) {
	return s.commit(ctx, p, a.Card, ledger.Capture{Hold: a.ID, Amount: amount})
}

// Release voids an authorization.
func (s *Service) Release(ctx context.Context, p *partner.Partner, a Authorization) (Authorization, error) {
	result, err := s.Ledger.Commit(ctx, p, func(result ledger.Result) events.Event {
		return holdEvent(p, "authorization_voided", a.Card, result.Holds[0])
	}, ledger.Void{Hold: a.ID})
	if err != nil {
		return Authorization{}, err
	}
	return Authorization{result.Holds[0], a.Card}, nil
}

// AuthorizationFilter chooses open authorizations: those of one card's account, or those that end by some time.
type AuthorizationFilter struct {
	Account  ledger.AccountID
	EndingBy time.Time
	Limit    int
}

// OpenAuthorizations returns those that match, the first to end first.
func (s *Service) OpenAuthorizations(ctx context.Context, p *partner.Partner, filter AuthorizationFilter) ([]Authorization, error) {
	query := database.NewQuery(`
		SELECT `+ledger.HoldColumns+` FROM ledger.holds h
		WHERE partner_id = $1 AND status = 'open' AND kind = $2`, p.ID, kindPrefix+string(TypeRedemption))
	query.If(filter.Account != 0, `AND debit_id = ?`, filter.Account)
	query.If(!filter.EndingBy.IsZero(), `AND expires_at <= ?`, filter.EndingBy)
	query.Add(`ORDER BY expires_at LIMIT ?`, filter.Limit)
	var holds []ledger.Hold
	if err := s.DB.SelectContext(ctx, &holds, query.Text, query.Arguments...); err != nil || len(holds) == 0 {
		return nil, err
	}
	cards := map[ledger.AccountID]Identity{}
	err := s.each(ctx, s.DB, func(card Card) error {
		cards[card.AccountID] = card.Identity
		return nil
	}, selectCards+` AND c.account_id = ANY ($2)`, p.ID, database.Integers(holds, func(h ledger.Hold) ledger.AccountID { return h.From }))
	if err != nil {
		return nil, err
	}
	open := make([]Authorization, len(holds))
	for i, hold := range holds {
		open[i] = authorizationAt(p.Now(), hold, cards[hold.From])
	}
	return open, nil
}
