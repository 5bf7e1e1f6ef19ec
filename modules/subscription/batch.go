package subscription

import (
	"context"
	"slices"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"potluck/platform/database"
	"potluck/platform/events"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/partner"
)

const idsPerEvent = 500

// Outcome says what a batch did, or in a dry run what it would do.
type Outcome struct {
	Added int `json:"added"`
	// Unchanged counts the records that were there already, exactly as given.
	Unchanged int `json:"unchanged"`
}

// ItemError is a fault in one item of a batch, none of which was kept.
type ItemError struct {
	Index int
	Fault *fault.Error
}

func (e *ItemError) Error() string { return e.Fault.Error() }
func (e *ItemError) Unwrap() error { return e.Fault }

// runBatch commits add at most once for the request, or in a dry run takes it back.
func (s *Service) runBatch(ctx context.Context, p *partner.Partner, dryRun bool, add func(*sqlx.Tx) (Outcome, error)) (Outcome, error) {
	return idempotency.Once(ctx, s.services.Idempotency, p, func(tx *sqlx.Tx) (outcome Outcome, err error) {
		if !dryRun {
			return add(tx)
		}
		err = database.Rehearse(ctx, tx, func() (err error) {
			outcome, err = add(tx)
			return err
		})
		return outcome, err
	})
}

type reported[T any] interface {
	record() Record
	same(T) bool
}

func externalIDs[T reported[T]](items []T) pq.StringArray {
	return database.Texts(items, func(item T) string { return item.record().ExternalID })
}

// finishBatch follows an insert that passed over ids in use. Each item that it passed over must
// be identical to what read finds under its id.
func finishBatch[T reported[T]](
	ctx context.Context, tx *sqlx.Tx, p *partner.Partner, kind Kind, items []T, added []string,
	read func(context.Context, database.Querier, *partner.Partner, []string) (map[string]T, error),
) (Outcome, error) {
	if len(added) < len(items) {
		stored, err := read(ctx, tx, p, externalIDs(items))
		if err != nil {
			return Outcome{}, err
		}
		for i, item := range items {
			if id := item.record().ExternalID; !item.same(stored[id]) {
				return Outcome{}, &ItemError{i, kind.taken("externalId", id)}
			}
		}
	}
	return Outcome{Added: len(added), Unchanged: len(items) - len(added)}, announceAdded(ctx, tx, p, kind, added)
}

func announceAdded(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, kind Kind, added []string) error {
	type data struct {
		ExternalIDs []string `json:"external_ids"`
	}
	var announcements []events.Event
	for ids := range slices.Chunk(added, idsPerEvent) {
		announcements = append(announcements, events.New(p, Name+"."+string(kind)+"s_added", data{ids}))
	}
	return events.Publish(ctx, tx, announcements...)
}

// readByID runs a query whose arguments are the partner and some external ids.
func readByID[T interface{ record() Record }](
	ctx context.Context, q database.Querier, p *partner.Partner, query string, ids []string,
) (map[string]T, error) {
	found := map[string]T{}
	err := database.Each(ctx, q, func(item T) error {
		found[item.record().ExternalID] = item
		return nil
	}, query, p.ID, pq.StringArray(ids))
	return found, err
}
