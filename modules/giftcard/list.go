package giftcard

import (
	"context"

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
	query := database.NewQuery(selectCards, p.ID)
	query.If(filter.Status != "", `AND a.status = ?`, filter.Status)
	query.If(filter.AccountType != "", `AND lower(c.account_type) = lower(?)`, filter.AccountType)
	query.If(filter.Batch != uuid.Nil, `AND c.batch_id = ?`, filter.Batch)
	query.If(filter.After != uuid.Nil, `AND c.id < ?`, filter.After)
	query.If(filter.Search != "", `AND (c.code_hash = ? OR c.ending = ?)`, s.hashCode(filter.Search), Normalize(filter.Search))
	query.Add(`ORDER BY c.id DESC`)
	query.If(filter.Limit > 0, `LIMIT ?`, filter.Limit)
	return s.each(ctx, s.DB, visit, query.Text, query.Arguments...)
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
