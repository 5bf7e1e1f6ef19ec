package giftcard

import (
	"context"
	"fmt"

	"github.com/google/uuid"

	"potluck/platform/database"
	"potluck/platform/ledger"
	"potluck/platform/partner"
)

// Filter chooses cards. Its zero value chooses all.
type Filter struct {
	// Search is a whole code or its last four characters.
	Search      string
	Status      ledger.Status
	AccountType string
	Batch       uuid.UUID
	// After is the last card of the page before.
	After uuid.UUID
	Limit int
}

// Each visits the cards that match, newest first.
func (s *Service) Each(ctx context.Context, p *partner.Partner, filter Filter, visit func(Card) error) error {
	query, args := selectCards, []any{p.ID}
	where := func(given bool, condition string, values ...any) {
		if given {
			query += fmt.Sprintf(condition, len(args)+1)
			args = append(args, values...)
		}
	}
	where(filter.Status != "", ` AND a.status = $%d`, filter.Status)
	where(filter.AccountType != "", ` AND lower(c.account_type) = lower($%d)`, filter.AccountType)
	where(filter.Batch != uuid.Nil, ` AND c.batch_id = $%d`, filter.Batch)
	where(filter.After != uuid.Nil, ` AND c.id < $%d`, filter.After)
	where(filter.Search != "", ` AND (c.code_hash = $%d`, s.hashCode(filter.Search))
	where(filter.Search != "", ` OR c.ending = $%d)`, Normalize(filter.Search))
	query += ` ORDER BY c.id DESC`
	where(filter.Limit > 0, ` LIMIT $%d`, filter.Limit)
	return s.each(ctx, s.DB, visit, query, args...)
}

func (s *Service) each(ctx context.Context, q database.Querier, visit func(Card) error, query string, args ...any) error {
	return database.Each(ctx, q, func(row cardRow) error {
		card, err := s.decode(row)
		if err != nil {
			return err
		}
		return visit(card)
	}, query, args...)
}
