package donation

import (
	"cmp"
	"context"
	"fmt"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/modules/donation/filter"
	"potluck/platform/database"
	"potluck/platform/partner"
)

// The sizes of a page of results.
const (
	DefaultPageSize = 25
	MaxPageSize     = 100
)

// Query asks for one page of a collection, which is in the order of creation.
type Query struct {
	// Filter is in OSDI's filter language.
	Filter string
	// Page counts from 1. It and PerPage have defaults, and PerPage is cut to MaxPageSize.
	Page, PerPage int64
	NewestFirst   bool
}

// Listing is one page of a collection.
type Listing[T any] struct {
	Items                []T
	Total, Page, PerPage int64
}

// Pages is how many pages the collection fills.
func (l Listing[T]) Pages() int64 { return (l.Total + l.PerPage - 1) / l.PerPage }

// source is where one kind of record is read from. Its table has the alias r.
type source struct {
	table, columns string
	// always is a condition that every row must meet.
	always     string
	vocabulary filter.Vocabulary
	missing    error
}

// parent narrows a collection to the rows whose column has the id, unless that is uuid.Nil.
type parent struct {
	column string
	id     uuid.UUID
}

func (s source) ofPartner() string {
	return ` FROM ` + s.table + ` WHERE r.partner_id = $1 AND ` + cmp.Or(s.always, "true")
}

// matching returns the FROM and WHERE clauses of a query, and their arguments.
func (s source) matching(p *partner.Partner, text string, parents ...parent) (string, []any, error) {
	clauses, arguments := s.ofPartner(), []any{p.ID}
	for _, within := range parents {
		if within.id != uuid.Nil {
			arguments = append(arguments, within.id)
			clauses += fmt.Sprintf(" AND r.%s = $%d", within.column, len(arguments))
		}
	}
	condition, arguments, err := filter.Compile(text, s.vocabulary, arguments)
	return clauses + " AND " + condition, arguments, err
}

func one[T any](ctx context.Context, q database.Querier, p *partner.Partner, from source, id uuid.UUID) (found T, err error) {
	err = q.GetContext(ctx, &found, `SELECT `+from.columns+from.ofPartner()+` AND r.id = $2`, p.ID, id)
	return found, database.OrMissing(err, from.missing)
}

// lockFirst locks and reads the first of the records that exists.
func lockFirst[T any](ctx context.Context, u *unit, from source, ids ...uuid.UUID) (found T, err error) {
	err = u.tx.GetContext(ctx, &found, `SELECT `+from.columns+from.ofPartner()+`
		AND r.id = ANY ($2::uuid[]) ORDER BY array_position($2::uuid[], r.id) LIMIT 1 FOR NO KEY UPDATE OF r`,
		u.partner.ID, database.Texts(ids, uuid.UUID.String))
	return found, database.OrMissing(err, from.missing)
}

// lockAll locks and reads those of the records that exist.
func lockAll[T any](ctx context.Context, u *unit, from source, ids []uuid.UUID, keep func(T)) error {
	if len(ids) == 0 {
		return nil
	}
	return database.Each(ctx, u.tx, func(found T) error {
		keep(found)
		return nil
	}, `SELECT found.* FROM unnest($2::uuid[]) AS wanted (id),
		LATERAL (SELECT `+from.columns+from.ofPartner()+` AND r.id = wanted.id FOR NO KEY UPDATE OF r) found`,
		u.partner.ID, lockOrder(ids))
}

func list[T any](ctx context.Context, s *Service, p *partner.Partner, from source, query Query, parents ...parent) (Listing[T], error) {
	listing := Listing[T]{Page: max(query.Page, 1), PerPage: min(cmp.Or(max(query.PerPage, 0), DefaultPageSize), MaxPageSize)}
	clauses, arguments, err := from.matching(p, query.Filter, parents...)
	if err != nil {
		return listing, err
	}
	order := "r.id"
	if query.NewestFirst {
		order += " DESC"
	}
	err = database.Snapshot(ctx, s.platform.DB, func(tx *sqlx.Tx) error {
		// Which index serves a filter depends on its values, so no plan is kept for all of them.
		if _, err := tx.ExecContext(ctx, `SET LOCAL plan_cache_mode = force_custom_plan`); err != nil {
			return err
		}
		if err := tx.GetContext(ctx, &listing.Total, `SELECT count(*)`+clauses, arguments...); err != nil || listing.Page > listing.Pages() {
			return err
		}
		// The ids are chosen first, so that the columns are not worked out for rows that are skipped.
		return tx.SelectContext(ctx, &listing.Items, fmt.Sprintf(
			`SELECT %s%s AND r.id = ANY (ARRAY(SELECT r.id%s ORDER BY %[4]s LIMIT $%d OFFSET $%d)) ORDER BY %[4]s`,
			from.columns, from.ofPartner(), clauses, order, len(arguments)+1, len(arguments)+2,
		), append(arguments, listing.PerPage, (listing.Page-1)*listing.PerPage)...)
	})
	return listing, err
}
