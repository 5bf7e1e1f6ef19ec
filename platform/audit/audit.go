// Package audit records what admins do. An entry is written before its action runs, and can never
// be removed. It also stands for the running action: it carries the progress and the outcome, and
// turns a second submission of the same form away.
package audit

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/actor"
	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/partner"
	"potluck/platform/secret"
)

// Server stands in place of a partner for what concerns them all.
const Server partner.ID = 0

// Status says what became of an action.
type Status string

const (
	Running Status = "running"
	Done    Status = "done"
	// Refused had no effect.
	Refused Status = "refused"
	// Failed met an error, or its server stopped. It may or may not have had its effect.
	Failed Status = "failed"
)

// Detail is something that was entered or given out.
type Detail struct {
	Label string `json:"label"`
	Value string `json:"value"`
}

// Entry is one action.
type Entry struct {
	PartnerID partner.ID
	ID        uuid.UUID
	Actor     actor.Actor
	// Address is where the request came from.
	Address string
	Action  string
	// Subject names what was acted on, and Path is its page.
	Subject, Path string
	Reason        string
	Details       database.JSON[[]Detail]
	MovesMoney    bool
	StartedAt     time.Time

	Status            Status
	Percent           int
	Message, NextPath string
}

// An action that is running says so every Pulse, so one that has long been silent has died.
const selectEntries = `
	SELECT partner_id, id, actor, address, action, subject, path, reason, details, moves_money, started_at, percent, message, next_path,
	       CASE WHEN status = 'running' AND seen_at < now() - interval '1 minute' THEN 'failed' ELSE status END AS status
	FROM console.audit WHERE partner_id = $1`

// ErrNotFound is the answer for an entry that is not in a partner's log.
var ErrNotFound = fault.Coded(fault.NotFound, "no_audit_entry", "There is no such entry in the audit log.")

// Log keeps the entries.
type Log struct {
	db  *sqlx.DB
	key *secret.Key
}

// New returns the log.
func New(db *sqlx.DB, key *secret.Key) *Log { return &Log{db, key} }

// Get reads an entry.
func (l *Log) Get(ctx context.Context, owner partner.ID, id uuid.UUID) (entry Entry, err error) {
	err = l.db.GetContext(ctx, &entry, selectEntries+` AND id = $2`, owner, id)
	return entry, database.OrMissing(err, ErrNotFound)
}

// Submitted reads the entry of a submission that is running or done.
func (l *Log) Submitted(ctx context.Context, owner partner.ID, submission []byte) (entry Entry, err error) {
	err = l.db.GetContext(ctx, &entry, selectEntries+` AND submission = $2`, owner, submission)
	return entry, database.OrMissing(err, ErrNotFound)
}

// Filter chooses a page of entries.
type Filter struct {
	MovesMoney bool
	From, To   time.Time
	// After is the last entry of the page before.
	After uuid.UUID
	Limit int
}

// Each visits the entries that match, newest first.
func (l *Log) Each(ctx context.Context, owner partner.ID, filter Filter, visit func(Entry) error) error {
	query := database.NewQuery(selectEntries, owner)
	query.If(filter.MovesMoney, `AND moves_money`)
	query.If(!filter.From.IsZero(), `AND started_at >= ?`, filter.From)
	query.If(!filter.To.IsZero(), `AND started_at <= ?`, filter.To)
	query.If(filter.After != uuid.Nil, `AND id < ?`, filter.After)
	query.Add(`ORDER BY id DESC LIMIT ?`, filter.Limit)
	return database.Each(ctx, l.db, visit, query.Text, query.Arguments...)
}
