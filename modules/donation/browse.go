package donation

import (
	"context"
	"strings"

	"github.com/google/uuid"

	"potluck/platform/database"
	"potluck/platform/partner"
)

// Stretch asks for the newest records that match, without counting them all as a Query does.
type Stretch struct {
	// Filter is in OSDI's filter language.
	Filter string
	// After is the last record of the stretch before.
	After uuid.UUID
	Limit int
}

// Equals writes the filter for a field that has a value.
func Equals(field, value string) string {
	return field + " eq '" + strings.ReplaceAll(value, "'", "''") + "'"
}

// BrowseDonations visits a stretch of donations.
func (s *Service) BrowseDonations(ctx context.Context, p *partner.Partner, scope Scope, stretch Stretch, visit func(ExportRow) error) error {
	from := donationSource
	from.columns = exportColumns
	return browse(ctx, s, p, from, stretch, visit, scope.parents()...)
}

// BrowsePeople visits a stretch of people.
func (s *Service) BrowsePeople(ctx context.Context, p *partner.Partner, stretch Stretch, visit func(Person) error) error {
	return browse(ctx, s, p, personSource, stretch, visit)
}

// BrowsePages visits a stretch of fundraising pages.
func (s *Service) BrowsePages(ctx context.Context, p *partner.Partner, stretch Stretch, visit func(PageWithTotals) error) error {
	return browse(ctx, s, p, pageSource, stretch, visit)
}

func browse[T any](ctx context.Context, s *Service, p *partner.Partner, from source, stretch Stretch, visit func(T) error, parents ...parent) error {
	clauses, arguments, err := from.matching(p, stretch.Filter, parents...)
	if err != nil {
		return err
	}
	query := database.NewQuery(`SELECT `+from.columns+clauses, arguments...)
	query.If(stretch.After != uuid.Nil, `AND r.id < ?`, stretch.After)
	query.Add(`ORDER BY r.id DESC LIMIT ?`, stretch.Limit)
	return database.Each(ctx, s.platform.DB, visit, query.Text, query.Arguments...)
}
