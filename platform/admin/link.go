package admin

import (
	"context"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/partner"
	"potluck/platform/secret"
)

const (
	// LinkLifetime is how long a link works if it is not used.
	LinkLifetime = 3 * 24 * time.Hour

	linkPurpose = "console link"
	// It is no e-mail address, so nobody else can take it or sign in with it.
	demoAddress = "demo visitor"
)

// ErrLink is the answer for a link that opens nothing.
var ErrLink = fault.Coded(fault.NotFound, "no_link",
	"This link has been used or has expired. Ask an owner for a new one, or run: potluck admin add EMAIL")

// LinkURL is where a link's token is used.
func LinkURL(publicURL, token string) string { return publicURL + "/console/welcome/" + token }

// newLink ends the admin's earlier links. Set-up links add up, since each node prints its own.
func (s *Store) newLink(ctx context.Context, q database.Querier, id *ID) (string, error) {
	token := secret.Token()
	_, err := q.ExecContext(ctx, `
		WITH ended AS (DELETE FROM console.links WHERE admin_id = $2 OR expires_at < now())
		INSERT INTO console.links (token_hash, admin_id, expires_at) VALUES ($1, $2, now() + make_interval(secs => $3))`,
		s.key.Hash(linkPurpose, token), id, LinkLifetime.Seconds())
	return token, err
}

// Reinvite returns the token of a link at which an admin chooses a new password. Using it also
// switches their second factor off, so it is the way back in for one who has lost either.
func (s *Store) Reinvite(ctx context.Context, id ID) (string, error) {
	return s.newLink(ctx, s.db, &id)
}

// SetUpLink returns the token of a link that makes the first owner, or nothing if there is one.
func (s *Store) SetUpLink(ctx context.Context) (string, error) {
	if found, err := hasOwner(ctx, s.db); err != nil || found {
		return "", err
	}
	return s.newLink(ctx, s.db, nil)
}

// DemoLink returns the token of a link that signs in, any number of times, as an owner who sees
// only one sandbox partner.
func (s *Store) DemoLink(ctx context.Context, p *partner.Partner) (string, error) {
	if !p.Sandbox {
		return "", fault.New(fault.Refused, "%s is a live partner, and so cannot be the demo.", p.Name)
	}
	var id ID
	err := s.db.GetContext(ctx, &id, `
		INSERT INTO console.admins (email, role, partner_id, demo) VALUES ($1, 'owner', $2, true)
		ON CONFLICT (email) WHERE removed_at IS NULL DO UPDATE SET partner_id = $2
		RETURNING id`, demoAddress, p.ID)
	if err != nil {
		return "", err
	}
	return s.newLink(ctx, s.db, &id)
}

// Invited returns whom a link is for, or nil if it sets up the first owner.
func (s *Store) Invited(ctx context.Context, token string) (*Admin, error) {
	return s.invited(ctx, s.db, token)
}

func (s *Store) invited(ctx context.Context, q database.Querier, token string) (*Admin, error) {
	var id *ID
	err := q.GetContext(ctx, &id, `SELECT admin_id FROM console.links WHERE token_hash = $1 AND expires_at > now()`, s.key.Hash(linkPurpose, token))
	if err != nil {
		return nil, database.OrMissing(err, ErrLink)
	}
	if id == nil {
		found, err := hasOwner(ctx, q)
		if found {
			return nil, ErrLink
		}
		return nil, err
	}
	var found Admin
	err = q.GetContext(ctx, &found, `SELECT `+columns+` FROM console.admins a WHERE id = $1 AND removed_at IS NULL`, id)
	return &found, database.OrMissing(err, ErrLink)
}

// Accept uses a link up to set a password. The address counts only for the first owner.
func (s *Store) Accept(ctx context.Context, token, email, password string) (Admin, error) {
	hash, err := s.hash(ctx, password)
	if err != nil {
		return Admin{}, err
	}
	return database.TransactValue(ctx, s.db, func(tx *sqlx.Tx) (accepted Admin, err error) {
		if err := database.Lock(ctx, tx, teamLock); err != nil {
			return Admin{}, err
		}
		switch invited, err := s.invited(ctx, tx, token); {
		case err != nil:
			return Admin{}, err
		case invited == nil:
			if accepted, err = insert(ctx, tx, email, Access{Role: Owner}); err != nil {
				return Admin{}, err
			}
		case invited.Demo:
			return Admin{}, ErrLink
		default:
			accepted = *invited
		}
		_, err = tx.ExecContext(ctx, `
			WITH used AS (DELETE FROM console.links WHERE token_hash = $3), ended AS (DELETE FROM console.sessions WHERE admin_id = $1)
			UPDATE console.admins SET password = $2, totp_secret = NULL WHERE id = $1`, accepted.ID, hash, s.key.Hash(linkPurpose, token))
		return accepted, err
	})
}
