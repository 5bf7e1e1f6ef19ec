package events

import (
	"context"
	"fmt"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

// After returns up to limit events that follow the one with the given id, or the first ones for uuid.Nil.
//
// A number drawn when an event is written would let a reader pass one whose transaction commits
// late. So events get their place here, once they are visible, from one reader at a time.
func After(ctx context.Context, db *sqlx.DB, p *partner.Partner, after uuid.UUID, limit int) ([]Event, error) {
	return database.TransactValue(ctx, db, func(tx *sqlx.Tx) ([]Event, error) {
		if err := place(ctx, tx, p, limit); err != nil {
			return nil, err
		}
		var position int64
		if after != uuid.Nil {
			err := tx.GetContext(ctx, &position, `
				SELECT position FROM platform.events
				WHERE partner_id = $1 AND id = $2 AND position IS NOT NULL`, p.ID, after)
			if err != nil {
				return nil, database.OrMissing(err, fault.Field("after", "there is no event %s", after))
			}
		}
		events := []Event{}
		err := tx.SelectContext(ctx, &events, `
			SELECT partner_id, id, type, occurred_at, data FROM platform.events
			WHERE partner_id = $1 AND position > $2
			ORDER BY position LIMIT $3`, p.ID, position, limit)
		return events, err
	})
}

// Place gives up to limit waiting events their positions, and returns the last position given so far.
// It keeps the stream to the transaction until that ends.
func Place(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, limit int) (last int64, err error) {
	if err := place(ctx, tx, p, limit); err != nil {
		return 0, err
	}
	err = tx.GetContext(ctx, &last, `SELECT coalesce(max(position), 0) FROM platform.events WHERE partner_id = $1`, p.ID)
	return last, err
}

func place(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, limit int) error {
	if err := database.Lock(ctx, tx, fmt.Sprint("events ", p.ID)); err != nil {
		return err
	}
	_, err := tx.ExecContext(ctx, `
		UPDATE platform.events e
		SET position = waiting.rank + (SELECT coalesce(max(position), 0) FROM platform.events WHERE partner_id = $1)
		FROM (
			SELECT id, row_number() OVER (ORDER BY id) AS rank FROM platform.events
			WHERE partner_id = $1 AND position IS NULL
			ORDER BY id LIMIT $2
		) waiting
		WHERE e.partner_id = $1 AND e.id = waiting.id`, p.ID, limit)
	return err
}
