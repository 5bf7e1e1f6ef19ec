package mail

import (
	"context"
	"strings"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

// Filter chooses a page of messages.
type Filter struct {
	To     string
	Status Status
	// After is the last message of the page before.
	After uuid.UUID
	Limit int
}

// List returns the partner's messages that match, newest first.
func (o *Outbox) List(ctx context.Context, p *partner.Partner, filter Filter) ([]Stored, error) {
	query := database.NewQuery(`WHERE partner_id = $1`, p.ID)
	query.If(filter.To != "", `AND recipient = ?`, strings.ToLower(filter.To))
	query.If(filter.Status != "", `AND status = ?`, filter.Status)
	query.If(filter.After != uuid.Nil, `AND id < ?`, filter.After)
	query.Add(`ORDER BY id DESC LIMIT ?`, filter.Limit)
	return o.read(ctx, query.Text, query.Arguments...)
}

// Resend queues a message again, unless it is queued already.
func (o *Outbox) Resend(ctx context.Context, p *partner.Partner, id uuid.UUID) error {
	if o.sender == nil {
		return fault.New(fault.Refused, "No mail server is set. Start Potluck with --smtp-url first.")
	}
	return database.Transact(ctx, o.db, func(tx *sqlx.Tx) error {
		err := tx.GetContext(ctx, &id, `
			UPDATE platform.mail SET status = 'queued', failure = '' WHERE partner_id = $1 AND id = $2 AND status <> 'queued' RETURNING id`, p.ID, id)
		if err != nil {
			return database.OrMissing(err, fault.New(fault.Conflict, "The message is on its way already."))
		}
		return o.queue.Enqueue(ctx, tx, sendJob{p.ID, id})
	})
}
