package webhooks

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/partner"
)

// Status says what became of a delivery.
type Status string

// A delivery is Failed once its retries have run out.
const (
	Pending   Status = "pending"
	Delivered Status = "delivered"
	Failed    Status = "failed"
)

// Attempt is one call to a webhook.
type Attempt struct {
	At time.Time `json:"at"`
	// Status is the answer's, or 0 if none came, in which case Error says why.
	Status int    `json:"status"`
	Error  string `json:"error,omitempty"`
}

// Delivery is one event on its way to one webhook.
type Delivery struct {
	EventID       uuid.UUID                `json:"event_id"`
	Type          string                   `json:"type"`
	Status        Status                   `json:"status"`
	NextAttemptAt *time.Time               `json:"next_attempt_at"`
	Attempts      database.JSON[[]Attempt] `json:"attempts"`
}

// DeliveryFilter chooses a page of a webhook's deliveries.
type DeliveryFilter struct {
	Status Status
	// After is the last event of the page before.
	After uuid.UUID
	Limit int
}

const selectDeliveries = `
	SELECT d.event_id, e.type, d.status, d.next_at AS next_attempt_at, d.attempts
	FROM platform.deliveries d
	JOIN platform.events e ON e.partner_id = d.partner_id AND e.id = d.event_id
	WHERE d.partner_id = $1 AND d.webhook_id = $2`

// Deliveries returns a webhook's log, newest first.
func (s *Service) Deliveries(ctx context.Context, p *partner.Partner, webhook uuid.UUID, filter DeliveryFilter) ([]Delivery, error) {
	if _, err := s.Get(ctx, p, webhook); err != nil {
		return nil, err
	}
	query := database.NewQuery(selectDeliveries, p.ID, webhook)
	query.If(filter.Status != "", `AND d.status = ?`, filter.Status)
	query.If(filter.After != uuid.Nil, `AND d.event_id < ?`, filter.After)
	query.Add(`ORDER BY d.event_id DESC LIMIT ?`, filter.Limit)
	found := []Delivery{}
	err := s.db.SelectContext(ctx, &found, query.Text, query.Arguments...)
	return found, err
}

// Resend sends a delivery again now, whatever became of it, with a fresh three days of retries.
func (s *Service) Resend(ctx context.Context, p *partner.Partner, webhook, event uuid.UUID) (Delivery, error) {
	return idempotency.Once(ctx, s.keys, p, func(tx *sqlx.Tx) (delivery Delivery, err error) {
		_, err = tx.ExecContext(ctx, `
			UPDATE platform.deliveries SET status = 'pending', started_at = now(), next_at = now()
			WHERE partner_id = $1 AND webhook_id = $2 AND event_id = $3`, p.ID, webhook, event)
		if err == nil {
			err = tx.GetContext(ctx, &delivery, selectDeliveries+` AND d.event_id = $3`, p.ID, webhook, event)
		}
		return delivery, database.OrMissing(err, fault.New(fault.NotFound, "There is no such delivery."))
	})
}
