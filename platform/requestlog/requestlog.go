// Package requestlog keeps each partner's latest API requests, for integrators to look up by id. It
// holds no path, query, header or body, since those carry keys and codes.
package requestlog

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/partner"
	"potluck/platform/server"
)

const (
	// Kept is how many failures, and how many successes, stay for each partner.
	Kept = 1000
	// PerTick is how many of each a node takes for a partner between writes, so that a flood costs little.
	PerTick = 100
)

// Log gathers requests in memory, and writes them at each tick. No request waits for it.
type Log struct {
	db *sqlx.DB

	mutex   sync.Mutex
	waiting map[bucket][]server.Answer
}

type bucket struct {
	partner string
	failed  bool
}

// New returns the log.
func New(db *sqlx.DB) *Log { return &Log{db: db, waiting: map[bucket][]server.Answer{}} }

// Note takes an answer, unless its partner has had its share of this tick.
func (l *Log) Note(answer server.Answer) {
	key := bucket{answer.Partner, answer.Failed()}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if len(l.waiting[key]) < PerTick {
		l.waiting[key] = append(l.waiting[key], answer)
	}
}

// Run writes what has gathered, at each tick.
func (l *Log) Run(ctx context.Context, ticks <-chan time.Time) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
			_ = l.Flush(ctx) // The server's own log has every request.
		}
	}
}

// Flush writes what has gathered, and drops what it pushes out.
func (l *Log) Flush(ctx context.Context) error {
	l.mutex.Lock()
	answers := slices.Concat(slices.Collect(maps.Values(l.waiting))...)
	clear(l.waiting)
	l.mutex.Unlock()
	if len(answers) == 0 {
		return nil
	}
	slices.SortFunc(answers, func(a, b server.Answer) int { return a.AnsweredAt.Compare(b.AnsweredAt) })
	_, err := l.db.ExecContext(ctx, `
		WITH added AS (
			INSERT INTO console.requests (partner_id, id, method, route, status, took, address, failure, answered_at)
			SELECT coalesce((SELECT id FROM platform.partners WHERE lower(name) = lower(partner)), 0),
			       request, left(method, 20), route, status, took, address, left(failure, 1000), answered_at
			FROM unnest($1::text[], $2::text[], $3::text[], $4::text[], $5::int[], $6::bigint[], $7::text[], $8::text[], $9::timestamptz[])
				AS answer (partner, request, method, route, status, took, address, failure, answered_at)
			RETURNING partner_id, status >= 400 AS failed
		)
		DELETE FROM console.requests r
		USING (SELECT partner_id, failed, count(*) AS fresh FROM added GROUP BY 1, 2) grown, LATERAL (
			SELECT number FROM console.requests WHERE partner_id = grown.partner_id AND (status >= 400) = grown.failed
			ORDER BY number DESC OFFSET $10 - fresh LIMIT 1
		) edge
		WHERE r.partner_id = grown.partner_id AND (r.status >= 400) = grown.failed AND r.number <= edge.number`,
		database.Texts(answers, func(a server.Answer) string { return a.Partner }),
		database.Texts(answers, func(a server.Answer) string { return a.ID }),
		database.Texts(answers, func(a server.Answer) string { return a.Method }),
		database.Texts(answers, func(a server.Answer) string { return a.Route }),
		database.Integers(answers, func(a server.Answer) int { return a.Status }),
		database.Integers(answers, func(a server.Answer) time.Duration { return a.Took }),
		database.Texts(answers, func(a server.Answer) string { return a.Address }),
		database.Texts(answers, func(a server.Answer) string { return fault.Mask(a.Failure) }),
		database.Times(answers, func(a server.Answer) *time.Time { return &a.AnsweredAt }), Kept)
	return err
}

// Request is an answer in the log.
type Request struct {
	Number int64
	server.Answer
}

// Filter chooses a page of requests.
type Filter struct {
	ID         string
	FailedOnly bool
	// After is the Number of the last request of the page before.
	After int64
	Limit int
}

// Each visits a partner's requests, newest first. Partner 0 has those that came with no good key.
func (l *Log) Each(ctx context.Context, owner partner.ID, filter Filter, visit func(Request) error) error {
	query := database.NewQuery(`
		SELECT number, id, method, route, status, took, address, failure, answered_at FROM console.requests WHERE partner_id = $1`, owner)
	query.If(filter.ID != "", `AND id = lower(?)`, filter.ID)
	query.If(filter.FailedOnly, `AND status >= 400`)
	query.If(filter.After > 0, `AND number < ?`, filter.After)
	query.Add(`ORDER BY number DESC LIMIT ?`, filter.Limit)
	return database.Each(ctx, l.db, visit, query.Text, query.Arguments...)
}
