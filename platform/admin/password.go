package admin

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"database/sql"
	"encoding/base64"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"potluck/platform/fault"
)

const (
	// ShortestPassword is counted in characters.
	ShortestPassword = 12

	saltBytes = 16
	hashBytes = 32
	// Each hash takes Cost.MemoryKiB, so a flood of sign-ins must queue.
	hashesAtOnce = 2
	hashFormat   = "$argon2id$v=19$m=%d,t=%d,p=%d$%s"
)

// ErrWrongPassword is also the answer for an unknown address, so that it gives nobody away.
var ErrWrongPassword = fault.Coded(fault.Unauthenticated, "wrong_password", "The e-mail address or the password is wrong.")

// Cost is the parameters of Argon2id.
type Cost struct {
	MemoryKiB, Passes uint32
	Lanes             uint8
}

func (s *Store) derive(ctx context.Context, password string, salt []byte, cost Cost) (string, error) {
	select {
	case s.hashing <- struct{}{}:
		defer func() { <-s.hashing }()
	case <-ctx.Done():
		return "", ctx.Err()
	}
	// A hash needs more memory than all the rest of the server. It should not come on top of garbage, nor
	// afterwards set the size to which the collector lets the heap grow.
	debug.FreeOSMemory()
	defer debug.FreeOSMemory()
	// Keyboards differ in how they compose accents.
	sum := argon2.IDKey([]byte(norm.NFKC.String(password)), salt, cost.Passes, cost.MemoryKiB, cost.Lanes, hashBytes)
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf(hashFormat, cost.MemoryKiB, cost.Passes, cost.Lanes, encode(salt)+"$"+encode(sum)), nil
}

func (s *Store) hash(ctx context.Context, password string) (string, error) {
	if utf8.RuneCountInString(password) < ShortestPassword {
		return "", fault.Field("password", "must have at least %d characters", ShortestPassword)
	}
	salt := make([]byte, saltBytes)
	_, _ = rand.Read(salt) // It never fails.
	return s.derive(ctx, password, salt, s.Cost)
}

// matches takes as long when there is no stored hash.
func (s *Store) matches(ctx context.Context, password, stored string) (bool, error) {
	cost, rest := s.Cost, ""
	if stored != "" {
		if _, err := fmt.Sscanf(stored, hashFormat, &cost.MemoryKiB, &cost.Passes, &cost.Lanes, &rest); err != nil {
			return false, fmt.Errorf("read password hash: %w", err)
		}
	}
	encodedSalt, _, _ := strings.Cut(rest, "$")
	salt, err := base64.RawStdEncoding.DecodeString(encodedSalt)
	if err != nil {
		return false, fmt.Errorf("read password hash: %w", err)
	}
	derived, err := s.derive(ctx, password, salt, cost)
	return err == nil && subtle.ConstantTimeCompare([]byte(derived), []byte(stored)) == 1, err
}

// CheckPassword returns the admin whose address and password these are.
func (s *Store) CheckPassword(ctx context.Context, email, password string) (Admin, error) {
	var found struct {
		Admin
		Password string
	}
	err := s.db.GetContext(ctx, &found, `SELECT `+columns+`, password FROM console.admins a WHERE email = $1 AND removed_at IS NULL`, email)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return Admin{}, err
	}
	right, err := s.matches(ctx, password, found.Password)
	if err == nil && !right {
		return Admin{}, ErrWrongPassword
	}
	return found.Admin, err
}

// SetPassword changes the password of a session's admin, and ends their other sessions.
func (s *Store) SetPassword(ctx context.Context, session Session, password string) error {
	hash, err := s.hash(ctx, password)
	if err != nil {
		return err
	}
	_, err = s.db.ExecContext(ctx, `
		WITH ended AS (DELETE FROM console.sessions WHERE admin_id = $1 AND token_hash <> $3)
		UPDATE console.admins SET password = $2 WHERE id = $1 AND removed_at IS NULL AND NOT demo`, session.ID, hash, session.TokenHash)
	return err
}
