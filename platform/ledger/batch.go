package ledger

import (
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/events"
	"potluck/platform/gather"
	"potluck/platform/idempotency"
)

// commitBatch gives each request its verdict.
func (l *Ledger) commitBatch(ctx context.Context, batch []*sharedRequest) {
	var replays []*sharedRequest
	err := database.Transact(ctx, l.db, func(tx *sqlx.Tx) (err error) {
		replays, err = l.postBatch(ctx, tx, batch)
		return err
	})
	if err != nil && ctx.Err() != nil {
		err = gather.ErrOverloaded
	}
	switch {
	case err == nil:
	case errors.Is(err, idempotency.ErrTaken):
		// The others were decided as if the replays had moved money, so they are decided again.
		for _, r := range replays {
			r.err = err
		}
		if rest := slices.DeleteFunc(slices.Clone(batch), func(r *sharedRequest) bool { return slices.Contains(replays, r) }); len(rest) > 0 {
			l.commitBatch(ctx, rest)
		}
	case database.IsRejected(err) && len(batch) > 1:
		// One request's value must not fail the rest.
		l.commitBatch(ctx, batch[:len(batch)/2])
		l.commitBatch(ctx, batch[len(batch)/2:])
	default:
		for _, r := range batch {
			r.err = err
		}
	}
}

// postBatch fails with ErrTaken, and returns the requests concerned, if any key has been used before.
func (l *Ledger) postBatch(ctx context.Context, tx *sqlx.Tx, batch []*sharedRequest) (replays []*sharedRequest, err error) {
	requests := make([]*request, len(batch))
	for i, r := range batch {
		requests[i] = r.request
	}
	book, err := lockBook(ctx, tx, requests...)
	if err != nil {
		return nil, err
	}
	accepted := decide(book, batch)
	var announced []events.Event
	for _, r := range accepted {
		if r.announce != nil {
			announced = append(announced, r.announce(r.result))
		}
	}
	writes := book.writes()
	events.Add(writes, announced...)
	return l.saveWithKeys(ctx, tx, writes, accepted)
}

// decide applies the requests in order. Of those that share a key, the first accepted one counts,
// and the rest read its result after the commit.
func decide(book *book, batch []*sharedRequest) (accepted []*sharedRequest) {
	used := map[idempotency.TicketID]bool{}
	for _, r := range batch {
		if r.ticket != nil && used[r.ticket.ID()] {
			r.err = idempotency.ErrTaken
			continue
		}
		if r.result, r.err = book.apply(r.request); r.err != nil {
			continue
		}
		accepted = append(accepted, r)
		if r.ticket != nil {
			used[r.ticket.ID()] = true
		}
	}
	return accepted
}

func (l *Ledger) saveWithKeys(ctx context.Context, tx *sqlx.Tx, writes *database.Writes, accepted []*sharedRequest) (replays []*sharedRequest, err error) {
	var entries []idempotency.Entry
	for _, r := range accepted {
		if r.ticket == nil {
			continue
		}
		encoded, err := json.Marshal(r.result)
		if err != nil {
			return nil, err
		}
		entries = append(entries, idempotency.Entry{Ticket: r.ticket, Result: encoded})
	}
	taken, err := l.keys.SaveWith(ctx, tx, writes, entries...)
	if err != nil || len(taken) == 0 {
		return nil, err
	}
	for _, r := range accepted {
		if r.ticket != nil && taken[r.ticket.ID()] {
			replays = append(replays, r)
		}
	}
	return replays, idempotency.ErrTaken
}
