package admin

import (
	"context"
	"encoding/hex"
	"time"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/secret"
)

const (
	// A session ends after this long unused, and after SessionLifetime in any case.
	idleLifetime    = 12 * time.Hour
	SessionLifetime = 7 * 24 * time.Hour

	sessionPurpose = "console session"
)

// ErrSignedOut is the answer for a token that is no live session's.
var ErrSignedOut = fault.Coded(fault.Unauthenticated, "signed_out", "Sign in to go on.")

// Session is an admin who is signed in.
type Session struct {
	Admin
	TokenHash []byte
	// FormToken is what the session's forms must carry, and no other site can know.
	FormToken string `db:"-"`
}

// SignIn starts a session for an admin who has proved who they are, and returns its token.
func (s *Store) SignIn(ctx context.Context, id ID) (string, error) {
	token := secret.Token()
	_, err := s.db.ExecContext(ctx, `
		WITH noted AS (UPDATE console.admins SET signed_in_at = now() WHERE id = $2),
		     ended AS (DELETE FROM console.sessions WHERE admin_id = $2 AND started_at < now() - make_interval(secs => $3))
		INSERT INTO console.sessions (token_hash, admin_id) VALUES ($1, $2)`,
		s.key.Hash(sessionPurpose, token), id, SessionLifetime.Seconds())
	return token, err
}

// Session returns the live session with a token, and notes that it was used.
func (s *Store) Session(ctx context.Context, token string) (session Session, err error) {
	err = s.db.GetContext(ctx, &session, `
		WITH live AS (
			SELECT * FROM console.sessions
			WHERE token_hash = $1 AND seen_at > now() - make_interval(secs => $2) AND started_at > now() - make_interval(secs => $3)
		), noted AS (
			UPDATE console.sessions SET seen_at = now()
			WHERE token_hash IN (SELECT token_hash FROM live) AND seen_at < now() - interval '1 minute'
		)
		SELECT `+columns+`, token_hash FROM live JOIN console.admins a ON a.id = live.admin_id AND a.removed_at IS NULL`,
		s.key.Hash(sessionPurpose, token), idleLifetime.Seconds(), SessionLifetime.Seconds())
	session.FormToken = hex.EncodeToString(s.key.Hash("console form", token))
	return session, database.OrMissing(err, ErrSignedOut)
}

// SignOut ends a session.
func (s *Store) SignOut(ctx context.Context, session Session) error {
	_, err := s.db.ExecContext(ctx, `DELETE FROM console.sessions WHERE token_hash = $1`, session.TokenHash)
	return err
}
