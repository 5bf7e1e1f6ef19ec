package auth

import (
	"context"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

// Rotate ends a live key after the given overlap and adds one with the same rights, both or neither.
func (k *Keys) Rotate(ctx context.Context, p *partner.Partner, id string, overlap time.Duration) (key Key, secretText string, err error) {
	err = database.Transact(ctx, k.db, func(tx *sqlx.Tx) error {
		var old Key
		err := tx.GetContext(ctx, &old, `
			UPDATE platform.keys SET revoked_at = now() + make_interval(secs => $3)
			WHERE partner_id = $1 AND id = $2 AND revoked_at IS NULL
			RETURNING `+keyColumns, p.ID, id, overlap.Seconds())
		if err != nil {
			return database.OrMissing(err, fault.New(fault.Conflict, "That key has been rotated or revoked already."))
		}
		key, secretText, err = k.Add(ctx, tx, p, Draft{Label: old.Label, Scopes: old.Scopes, AllowedFrom: old.AllowedFrom.V})
		return err
	})
	return key, secretText, err
}
