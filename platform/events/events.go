// Package events keeps one stream for each partner of what happened in every module.
package events

import (
	"context"
	"encoding/json"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/partner"
)

// Event is something that happened.
type Event struct {
	Partner partner.ID `db:"partner_id" json:"-"`
	ID      uuid.UUID  `json:"id"`
	// Type starts with the module's name: "giftcard.redeemed".
	Type      string    `json:"type"`
	Timestamp time.Time `db:"occurred_at" json:"timestamp"`
	// Data is a JSON object. It never holds a secret, a full gift card code or a person's details.
	Data json.RawMessage `json:"data"`
}

// New returns an event that happens now. Data must be a struct that encoding/json can write.
func New[T any](p *partner.Partner, eventType string, data T) Event {
	encoded, err := json.Marshal(data)
	if err != nil {
		panic(err) // Only a type that JSON cannot express fails, which is a bug.
	}
	return Event{Partner: p.ID, ID: uuid.Must(uuid.NewV7()), Type: eventType, Timestamp: p.Now(), Data: encoded}
}

// Publish writes events in the transaction of the change they tell of.
func Publish(ctx context.Context, tx *sqlx.Tx, events ...Event) error {
	var writes database.Writes
	Add(&writes, events...)
	return writes.Run(ctx, tx)
}

// Add is Publish as part of a larger statement.
func Add(writes *database.Writes, events ...Event) {
	if len(events) == 0 {
		return
	}
	writes.Add("published", `
		INSERT INTO platform.events (partner_id, id, type, occurred_at, data)
		SELECT * FROM unnest(?::bigint[], ?::uuid[], ?::text[], ?::timestamptz[], ?::json[])`,
		database.Integers(events, func(e Event) partner.ID { return e.Partner }),
		database.UUIDs(events, func(e Event) *uuid.UUID { return &e.ID }),
		database.Texts(events, func(e Event) string { return e.Type }),
		database.Times(events, func(e Event) *time.Time { return &e.Timestamp }),
		database.Texts(events, func(e Event) string { return string(e.Data) }))
}
