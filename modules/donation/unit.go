package donation

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"potluck/platform/database"
	"potluck/platform/events"
	"potluck/platform/idempotency"
	"potluck/platform/partner"
)

// unit is one transaction's work. It locks and reads all that it needs, decides in memory, and
// writes each table once, so that many gifts cost as many statements as one.
//
// Locks come in one order: the partner's directory, keys, donations, people. The directory is
// shared by all but those that take a person away, so a person who was found stays there. A key is
// locked whether or not anything has it yet, so of two posts of one new donor the second finds the first's.
type unit struct {
	*Service
	tx      *sqlx.Tx
	partner *partner.Partner
	// now is in whole seconds, as OSDI shows times, so that a filter can name them exactly.
	now time.Time

	owners    map[key]uuid.UUID
	people    map[uuid.UUID]*Person
	donations map[uuid.UUID]*Donation

	changedPeople    map[uuid.UUID]*Person
	changedDonations map[uuid.UUID]*Donation
	// keyChanges is true for a key to add, and false for one to remove.
	keyChanges map[ownedKey]bool
	postings   []posting
	tallies    map[tallyKey]tally
	joins      []join
	events     []events.Event
}

func (s *Service) newUnit(tx *sqlx.Tx, p *partner.Partner) *unit {
	return &unit{
		Service: s, tx: tx, partner: p, now: p.Now().Truncate(time.Second),
		owners: map[key]uuid.UUID{}, people: map[uuid.UUID]*Person{}, donations: map[uuid.UUID]*Donation{},
		changedPeople: map[uuid.UUID]*Person{}, changedDonations: map[uuid.UUID]*Donation{},
		keyChanges: map[ownedKey]bool{}, tallies: map[tallyKey]tally{},
	}
}

// write runs work as a unit, once for the context's idempotency key.
func write[T any](ctx context.Context, s *Service, p *partner.Partner, work func(*unit) (T, error)) (T, error) {
	return idempotency.Once(ctx, s.platform.Idempotency, p, func(tx *sqlx.Tx) (T, error) {
		u := s.newUnit(tx, p)
		result, err := work(u)
		if err != nil {
			return result, err
		}
		return result, u.flush(ctx)
	})
}

// remove is write for work with no result.
func (s *Service) remove(ctx context.Context, p *partner.Partner, work func(*unit) error) error {
	_, err := write(ctx, s, p, func(u *unit) (struct{}, error) { return struct{}{}, work(u) })
	return err
}

func (u *unit) directory() string { return fmt.Sprintf("donation directory %d", u.partner.ID) }

// lockDirectory waits until no other unit of the partner is at work, and keeps it so.
func (u *unit) lockDirectory(ctx context.Context) error {
	return database.Lock(ctx, u.tx, u.directory())
}

// lockKeys takes a share of the directory, locks the keys, and reads who has them.
func (u *unit) lockKeys(ctx context.Context, keys ...key) error {
	directory := u.directory()
	names := database.Texts(keys, func(k key) string { return directory + " " + string(k.Kind) + " " + k.Value })
	slices.Sort(names)
	_, err := u.tx.ExecContext(ctx, `
		SELECT count(CASE WHEN place = 1 THEN pg_advisory_xact_lock_shared(hashtextextended(name, 0))
		                  ELSE pg_advisory_xact_lock(hashtextextended(name, 0)) END)
		FROM unnest($1::text[]) WITH ORDINALITY AS wanted (name, place)`,
		append(pq.StringArray{directory}, slices.Compact(names)...))
	if err != nil {
		return err
	}
	return u.readOwners(ctx, keys)
}

func (u *unit) flush(ctx context.Context) error {
	for _, step := range []func(context.Context) error{u.writeRecords, u.writeJoins, u.writePostings} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	return events.Publish(ctx, u.tx, u.events...)
}

// writeRecords drops keys in a statement before the rest, since another record may be taking one over.
func (u *unit) writeRecords(ctx context.Context) error {
	var first, rest database.Writes
	u.dropKeys(&first)
	if err := first.Run(ctx, u.tx); err != nil {
		return err
	}
	u.writePeople(&rest)
	u.addKeys(&rest)
	u.writeDonations(&rest)
	u.writeTallies(&rest)
	return rest.Run(ctx, u.tx)
}

// lockOrder returns ids as an argument, each once, in the order in which rows are locked.
func lockOrder(ids []uuid.UUID) pq.StringArray {
	texts := database.Texts(ids, uuid.UUID.String)
	slices.Sort(texts)
	return slices.Compact(texts)
}
