package idempotency

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/partner"
	"potluck/platform/secret"
)

// Retention is how long a key is remembered at the least.
const Retention = 7 * 24 * time.Hour

const sealPurpose = "idempotent result"

var (
	// ErrTaken says that another request holds the key. The transaction must not commit.
	ErrTaken = errors.New("the idempotency key is taken")

	errReused = fault.Coded(fault.KeyReused, "idempotency_key_reused",
		"Idempotency-Key: this key was used for a different request; send a new key with each new request")
)

// Store keeps the keys.
type Store struct {
	db  *sqlx.DB
	key *secret.Key
}

// NewStore returns a store that encrypts results with key.
func NewStore(db *sqlx.DB, key *secret.Key) *Store { return &Store{db, key} }

// Entry is a ticket with the encoded result to keep for it.
type Entry struct {
	Ticket *Ticket
	Result []byte
}

// Save stores entries with distinct IDs and returns the IDs that other requests already hold. It
// waits for a holder that has not yet committed, so it must come after every other lock is taken.
func (s *Store) Save(ctx context.Context, tx *sqlx.Tx, entries ...Entry) (taken map[TicketID]bool, err error) {
	return s.SaveWith(ctx, tx, new(database.Writes), entries...)
}

// SaveWith is Save in one statement with other writes, none of which may wait for a lock.
func (s *Store) SaveWith(ctx context.Context, tx *sqlx.Tx, writes *database.Writes, entries ...Entry) (taken map[TicketID]bool, err error) {
	if len(entries) == 0 {
		return nil, writes.Run(ctx, tx)
	}
	taken = make(map[TicketID]bool, len(entries))
	for _, entry := range entries {
		taken[entry.Ticket.ID()] = true
	}
	var saved []struct {
		Partner partner.ID `db:"partner_id"`
		Key     []byte
	}
	writes.Add("saved", `
		INSERT INTO platform.idempotency_keys (partner_id, key, fingerprint, result)
		SELECT * FROM unnest(?::bigint[], ?::bytea[], ?::bytea[], ?::bytea[]) ORDER BY 1, 2
		ON CONFLICT DO NOTHING
		RETURNING partner_id, key`,
		database.Integers(entries, func(e Entry) partner.ID { return e.Ticket.partner }),
		database.Bytes(entries, func(e Entry) []byte { return e.Ticket.key[:] }),
		database.Bytes(entries, func(e Entry) []byte { return e.Ticket.fingerprint }),
		database.Bytes(entries, func(e Entry) []byte { return s.key.Seal(sealPurpose, e.Result) }))
	err = writes.Select(ctx, tx, &saved, "saved")
	for _, row := range saved {
		delete(taken, TicketID{row.Partner, [32]byte(row.Key)})
	}
	return taken, err
}

// Recall is for a request that did not commit because of cause. If the ticket's key has been used
// it returns that first result instead, or a KeyReused fault; otherwise it returns cause.
func (s *Store) Recall(ctx context.Context, ticket *Ticket, cause error) ([]byte, error) {
	var stored struct{ Fingerprint, Result []byte }
	err := s.db.GetContext(ctx, &stored, `
		SELECT fingerprint, result FROM platform.idempotency_keys WHERE partner_id = $1 AND key = $2`,
		ticket.partner, ticket.key[:])
	switch {
	case errors.Is(err, sql.ErrNoRows):
		return nil, cause
	case err != nil:
		return nil, err
	case !bytes.Equal(stored.Fingerprint, ticket.fingerprint):
		return nil, errReused
	}
	ticket.replayed = true
	if ticket.onReplay != nil {
		ticket.onReplay()
	}
	return s.key.Open(sealPurpose, stored.Result)
}

// Forget removes the keys that are older than Retention.
func (s *Store) Forget(ctx context.Context) error {
	_, err := s.db.ExecContext(ctx, `DELETE FROM platform.idempotency_keys WHERE created_at < $1`, time.Now().Add(-Retention))
	return err
}
