package giftcard

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/actor"
	"potluck/platform/database"
	"potluck/platform/events"
	"potluck/platform/partner"
)

// ChangeKind says what was done to a card. Each is also an event, after "giftcard.".
type ChangeKind string

// The kinds of change.
const (
	Frozen    ChangeKind = "frozen"
	Thawed    ChangeKind = "thawed"
	Voided    ChangeKind = "voided"
	Expired   ChangeKind = "expired"
	Redated   ChangeKind = "redated"
	Delivered ChangeKind = "delivered"
)

// Change is something that was done to a card, other than moving money.
type Change struct {
	Kind   ChangeKind
	Actor  actor.Actor
	Reason string
	MadeAt time.Time
}

// EachChange visits a card's changes, oldest first.
func (s *Service) EachChange(ctx context.Context, p *partner.Partner, card Identity, visit func(Change) error) error {
	return database.Each(ctx, s.DB, visit, `
		SELECT kind, actor, reason, made_at FROM giftcard.changes
		WHERE partner_id = $1 AND card_id = $2 ORDER BY id`, p.ID, card.ID)
}

// record notes a change to cards, which are given as they stood before it, and publishes its events.
func record(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, kind ChangeKind, reason string, cards ...Card) error {
	_, err := tx.ExecContext(ctx, `
		INSERT INTO giftcard.changes (partner_id, kind, actor, reason, made_at, card_id, previous_end)
		SELECT $1, $2, $3, $4, $5, * FROM unnest($6::uuid[], $7::timestamptz[])`,
		p.ID, kind, actor.From(ctx), reason, p.Now(),
		database.UUIDs(cards, func(c Card) *uuid.UUID { return &c.ID }),
		database.Times(cards, func(c Card) *time.Time { return c.Until }))
	if err != nil {
		return err
	}
	announced := make([]events.Event, len(cards))
	for i, card := range cards {
		data := about(card.Identity)
		data.Amount = card.Balance().Decimal()
		announced[i] = events.New(p, kindPrefix+string(kind), data)
	}
	return events.Publish(ctx, tx, announced...)
}
