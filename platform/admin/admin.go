// Package admin keeps the people who sign in to the console: their roles, passwords, second
// factors, one-time links and sessions.
package admin

import (
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/actor"
	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/partner"
	"potluck/platform/secret"
)

// Role is how much an admin may do.
type Role string

const (
	// Viewer reads everything but secrets.
	Viewer Role = "viewer"
	// Operator also acts, and moves money.
	Operator Role = "operator"
	// Owner also manages keys, settings and people.
	Owner Role = "owner"
)

// Roles lists them from least to most.
var Roles = []Role{Viewer, Operator, Owner}

// Includes reports whether the role may do all that another may.
func (r Role) Includes(other Role) bool {
	least := slices.Index(Roles, other)
	return least >= 0 && slices.Index(Roles, r) >= least
}

// ID identifies an admin, for good.
type ID int64

// Access is what an admin may do, and where.
type Access struct {
	Role Role
	// PartnerID is set for a partner's own staff, who see only that partner.
	PartnerID *partner.ID
}

// Staff reports whether the access is to one partner only.
func (a Access) Staff() bool { return a.PartnerID != nil }

// Sees reports whether the access covers a partner.
func (a Access) Sees(id partner.ID) bool { return !a.Staff() || *a.PartnerID == id }

// Admin is somebody who may sign in.
type Admin struct {
	ID    ID
	Email string
	Access
	// Demo marks the visitor of serve --demo, who has a link and never a password.
	Demo        bool
	HasPassword bool
	HasTOTP     bool `db:"has_totp"`
	SignedInAt  *time.Time
}

// Actor is how records name the admin. It holds no address, since the ledger can never be erased.
func (a Admin) Actor() actor.Actor { return actor.Actor("admin:" + strconv.FormatInt(int64(a.ID), 10)) }

const columns = `a.id, a.email, a.role, a.partner_id, a.demo, a.password <> '' AS has_password,
	a.totp_secret IS NOT NULL AS has_totp, a.signed_in_at`

// ErrNotFound is the answer for an admin who never was, or has been removed.
var ErrNotFound = fault.Coded(fault.NotFound, "no_admin", "There is no such admin.")

// Store keeps the admins.
type Store struct {
	// Cost is the work that a new password's hash takes. It is for start-up.
	Cost Cost

	db      *sqlx.DB
	key     *secret.Key
	hashing chan struct{}
}

// NewStore returns a store that hashes at the cost RFC 9106 recommends where memory is limited.
func NewStore(db *sqlx.DB, key *secret.Key) *Store {
	return &Store{Cost: Cost{MemoryKiB: 64 << 10, Passes: 3, Lanes: 4}, db: db, key: key, hashing: make(chan struct{}, hashesAtOnce)}
}

// Get reads an admin.
func (s *Store) Get(ctx context.Context, id ID) (found Admin, err error) {
	err = s.db.GetContext(ctx, &found, `SELECT `+columns+` FROM console.admins a WHERE id = $1 AND removed_at IS NULL`, id)
	return found, database.OrMissing(err, ErrNotFound)
}

// Named finds an admin by an address in lower case.
func (s *Store) Named(ctx context.Context, email string) (found Admin, err error) {
	err = s.db.GetContext(ctx, &found, `SELECT `+columns+` FROM console.admins a WHERE email = $1 AND removed_at IS NULL`, email)
	return found, database.OrMissing(err, ErrNotFound)
}

// List returns the admins by address, leaving out the demo's.
func (s *Store) List(ctx context.Context) (admins []Admin, err error) {
	err = s.db.SelectContext(ctx, &admins, `SELECT `+columns+` FROM console.admins a WHERE removed_at IS NULL AND NOT demo ORDER BY email`)
	return admins, err
}

// Addresses gives the address behind each admin's Actor, those who were removed too.
func (s *Store) Addresses(ctx context.Context) (map[actor.Actor]string, error) {
	addresses := map[actor.Actor]string{}
	return addresses, database.Each(ctx, s.db, func(a Admin) error {
		addresses[a.Actor()] = a.Email
		return nil
	}, `SELECT id, email FROM console.admins`)
}
