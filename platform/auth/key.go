// Package auth keeps partners' API keys and checks them, whichever way a protocol sends them.
package auth

import (
	"context"
	"net/netip"
	"regexp"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/partner"
	"potluck/platform/secret"
)

const (
	// SecretPrefix starts every generated key, so that scanners can spot one that has leaked.
	SecretPrefix = "potluck_"
	// SecretLength is the number of random characters after the prefix.
	SecretLength = 32

	hashPurpose = "api key"
	alphabet    = "abcdefghijklmnopqrstuvwxyz0123456789"
	idLength    = 8
)

var importable = regexp.MustCompile(`^[!-~]{8,256}$`)

// Key is what is known of an API key. The secret itself is stored only as a keyed hash.
type Key struct {
	PartnerID partner.ID
	// ID names the key in commands and in the ledger. It is no secret.
	ID    string
	Label string
	// Scopes are the modules that the key opens, or empty for all.
	Scopes pq.StringArray
	// AllowedFrom are the networks that the key works from, or empty for all.
	AllowedFrom database.JSON[[]netip.Prefix]
	CreatedAt   time.Time
	// RevokedAt may lie in the future, while the key overlaps with its successor.
	RevokedAt  *time.Time
	LastUsedAt *time.Time
}

const keyColumns = `partner_id, id, label, scopes, to_json(allowed_from) AS allowed_from, created_at, revoked_at, last_used_at`

// Draft describes a key to add.
type Draft struct {
	Label       string
	Scopes      []string
	AllowedFrom []netip.Prefix
	// Secret is one that the partner already uses, or empty to generate one.
	Secret string
}

// Keys manages API keys.
type Keys struct {
	db        *sqlx.DB
	serverKey *secret.Key
	scopes    []string
}

// NewKeys returns a store that knows no scopes yet.
func NewKeys(db *sqlx.DB, serverKey *secret.Key) *Keys { return &Keys{db: db, serverKey: serverKey} }

// Declare makes a scope known. It is for start-up.
func (k *Keys) Declare(scope string) { k.scopes = append(k.scopes, scope) }

// Add creates a key and returns its secret, which cannot be read again.
func (k *Keys) Add(ctx context.Context, q database.Querier, p *partner.Partner, draft Draft) (key Key, secretText string, err error) {
	if secretText = draft.Secret; secretText == "" {
		secretText = SecretPrefix + secret.Text(alphabet, SecretLength)
	} else if !importable.MatchString(secretText) {
		return Key{}, "", fault.Field("secret", "must be 8 to 256 printable ASCII characters with no spaces")
	}
	scopes := slices.Clone(draft.Scopes)
	for i, scope := range scopes {
		if scopes[i], err = input.ParseChoice("scope", scope, k.scopes...); err != nil {
			return Key{}, "", err
		}
	}
	err = q.GetContext(ctx, &key, `
		INSERT INTO platform.keys (partner_id, id, hash, label, scopes, allowed_from)
		VALUES ($1, $2, $3, $4, coalesce($5::text[], '{}'), $6)
		RETURNING `+keyColumns,
		p.ID, secret.Text(alphabet, idLength), k.serverKey.Hash(hashPurpose, secretText), draft.Label,
		pq.StringArray(scopes), database.Texts(draft.AllowedFrom, netip.Prefix.String))
	if database.Violates(err, "keys_hash") {
		return Key{}, "", fault.Field("secret", "is already in use, or was once")
	}
	return key, secretText, err
}

// List returns a partner's keys, oldest first, revoked ones too.
func (k *Keys) List(ctx context.Context, p *partner.Partner) (keys []Key, err error) {
	err = k.db.SelectContext(ctx, &keys, `SELECT `+keyColumns+` FROM platform.keys WHERE partner_id = $1 ORDER BY created_at`, p.ID)
	return keys, err
}

// Revoke ends a key after the given overlap. It never puts off an earlier end.
func (k *Keys) Revoke(ctx context.Context, p *partner.Partner, id string, overlap time.Duration) (key Key, err error) {
	err = k.db.GetContext(ctx, &key, `
		UPDATE platform.keys SET revoked_at = least(revoked_at, now() + make_interval(secs => $3))
		WHERE partner_id = $1 AND id = $2
		RETURNING `+keyColumns, p.ID, id, overlap.Seconds())
	return key, database.OrMissing(err, fault.New(fault.NotFound, "%s has no key with that id.", p.Name))
}

// ErrUnknownKey is the answer to any key that opens nothing, so that it gives no more away.
var ErrUnknownKey = fault.Coded(fault.Unauthenticated, "unknown_key", "The credentials are wrong, or the key has been revoked.")

// Find returns the live key with the given secret, and notes that it was used.
func (k *Keys) Find(ctx context.Context, secretText string) (key Key, err error) {
	err = k.db.GetContext(ctx, &key, `
		WITH found AS (
			SELECT * FROM platform.keys WHERE hash = $1 AND (revoked_at IS NULL OR revoked_at > now())
		), noted AS (
			UPDATE platform.keys SET last_used_at = now()
			WHERE hash IN (SELECT hash FROM found) AND (last_used_at IS NULL OR last_used_at < now() - interval '1 minute')
		)
		SELECT `+keyColumns+` FROM found`, k.serverKey.Hash(hashPurpose, secretText))
	return key, database.OrMissing(err, ErrUnknownKey)
}
