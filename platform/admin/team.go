package admin

import (
	"context"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/input"
)

const teamLock = "console team"

var errLastOwner = fault.New(fault.Refused, "That would leave the server with no owner who can sign in. Add another first.")

// Add makes an admin, and returns the token of the link at which they choose a password.
func (s *Store) Add(ctx context.Context, email string, access Access) (added Admin, token string, err error) {
	err = database.Transact(ctx, s.db, func(tx *sqlx.Tx) (err error) {
		if added, err = insert(ctx, tx, email, access); err != nil {
			return err
		}
		token, err = s.newLink(ctx, tx, &added.ID)
		return err
	})
	return added, token, err
}

func insert(ctx context.Context, tx *sqlx.Tx, email string, access Access) (added Admin, err error) {
	if email, err = input.ParseEmail("email", email); err != nil {
		return Admin{}, err
	}
	err = tx.GetContext(ctx, &added, `
		INSERT INTO console.admins AS a (email, role, partner_id) VALUES ($1, $2, $3) RETURNING `+columns,
		email, access.Role, access.PartnerID)
	if database.Violates(err, "admins_email") {
		return Admin{}, fault.Field("email", "%s is an admin already", email)
	}
	return added, err
}

// SetAccess changes what an admin may do, from their next request on.
func (s *Store) SetAccess(ctx context.Context, id ID, access Access) error {
	return s.keepingAnOwner(ctx, `UPDATE console.admins SET role = $2, partner_id = $3 WHERE id = $1 AND NOT demo`, id, access.Role, access.PartnerID)
}

// Remove ends an admin's access, their sessions and links with it.
func (s *Store) Remove(ctx context.Context, id ID) error {
	return s.keepingAnOwner(ctx, `UPDATE console.admins SET removed_at = now(), password = '', totp_secret = NULL WHERE id = $1`, id)
}

func (s *Store) keepingAnOwner(ctx context.Context, change string, arguments ...any) error {
	return database.Transact(ctx, s.db, func(tx *sqlx.Tx) error {
		if err := database.Lock(ctx, tx, teamLock); err != nil {
			return err
		}
		before, err := hasOwner(ctx, tx)
		if err != nil {
			return err
		}
		if _, err := tx.ExecContext(ctx, change, arguments...); err != nil {
			return err
		}
		after, err := hasOwner(ctx, tx)
		if err == nil && before && !after {
			return errLastOwner
		}
		return err
	})
}

// hasOwner reports whether an owner of the whole server can sign in.
func hasOwner(ctx context.Context, q database.Querier) (found bool, err error) {
	err = q.GetContext(ctx, &found, `
		SELECT EXISTS (SELECT FROM console.admins WHERE role = 'owner' AND partner_id IS NULL AND password <> '')`)
	return found, err
}
