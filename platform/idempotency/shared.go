package idempotency

import (
	"context"
	"encoding/json"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/actor"
	"potluck/platform/database"
	"potluck/platform/gather"
	"potluck/platform/partner"
)

// Batch carries requests out as if one after another, and returns their results in order. It may
// be called again with some of the same requests, so it must not change them.
type Batch[Request, Result any] func(context.Context, *sqlx.Tx, *partner.Partner, []Request) ([]Result, error)

// Shared is Once for a busy write. Requests that one actor makes of one partner at the same time
// share a transaction, and each still gets its own verdict. A lone request waits for nothing.
type Shared[Request, Result any] struct {
	store *Store
	work  Batch[Request, Result]
	queue *gather.Queue[laneKey, *call[Request, Result]]
}

type laneKey struct {
	partner partner.ID
	actor   actor.Actor
	clock   time.Time
}

type call[Request, Result any] struct {
	partner *partner.Partner
	request Request
	ticket  *Ticket

	result Result
	err    error
}

// Share returns a Shared that writes through work. Result is stored as it is by Once.
func Share[Request, Result any](store *Store, work Batch[Request, Result]) *Shared[Request, Result] {
	s := &Shared[Request, Result]{store: store, work: work}
	s.queue = gather.New(func(ctx context.Context, key laneKey, batch []*call[Request, Result]) {
		s.commit(actor.With(ctx, key.actor), batch)
	})
	return s
}

// Do returns the request's result once it is durable. Weight is about how many locks the request
// takes; it bounds the size of a batch.
func (s *Shared[Request, Result]) Do(ctx context.Context, p *partner.Partner, request Request, weight int) (result Result, err error) {
	c := &call[Request, Result]{partner: p, request: request}
	if c.ticket, err = Take(ctx, p.ID); err != nil {
		return result, err
	}
	key := laneKey{partner: p.ID, actor: actor.From(ctx)}
	if p.Clock != nil {
		key.clock = p.Now()
	}
	if err := s.queue.Do(ctx, key, c, weight); err != nil {
		return result, err
	}
	if c.err == nil || c.ticket == nil {
		return c.result, c.err
	}
	encoded, err := s.store.Recall(ctx, c.ticket, c.err)
	if err == nil {
		err = json.Unmarshal(encoded, &result)
	}
	return result, err
}

// commit halves a batch that was turned down until the request at fault stands alone. A batch
// whose commit itself failed is not tried again, because it may have taken effect.
func (s *Shared[Request, Result]) commit(ctx context.Context, batch []*call[Request, Result]) {
	var refusal error
	results, err := database.TransactValue(ctx, s.store.db, func(tx *sqlx.Tx) (results []Result, _ error) {
		results, refusal = s.attempt(ctx, tx, batch)
		return results, refusal
	})
	if refusal != nil && len(batch) > 1 && ctx.Err() == nil && !database.IsUnavailable(err) {
		s.commit(ctx, batch[:len(batch)/2])
		s.commit(ctx, batch[len(batch)/2:])
		return
	}
	if err != nil && ctx.Err() != nil {
		err = gather.ErrOverloaded
	}
	for i, c := range batch {
		if c.err = err; err == nil {
			c.result = results[i]
		}
	}
}

func (s *Shared[Request, Result]) attempt(ctx context.Context, tx *sqlx.Tx, batch []*call[Request, Result]) (results []Result, err error) {
	// A panic is taken for a refusal, so that halving spares the other requests.
	defer func() {
		if panicked := recover(); panicked != nil {
			err = fmt.Errorf("panic: %v\n%s", panicked, debug.Stack())
		}
	}()
	requests := make([]Request, len(batch))
	for i, c := range batch {
		requests[i] = c.request
	}
	if results, err = s.work(ctx, tx, batch[len(batch)-1].partner, requests); err != nil {
		return nil, err
	}
	return results, s.saveKeys(ctx, tx, batch, results)
}

func (s *Shared[Request, Result]) saveKeys(ctx context.Context, tx *sqlx.Tx, batch []*call[Request, Result], results []Result) error {
	var entries []Entry
	used := map[TicketID]bool{}
	for i, c := range batch {
		if c.ticket == nil {
			continue
		}
		if used[c.ticket.ID()] {
			return ErrTaken
		}
		used[c.ticket.ID()] = true
		encoded, err := json.Marshal(results[i])
		if err != nil {
			return err
		}
		entries = append(entries, Entry{c.ticket, encoded})
	}
	if len(entries) == 0 {
		return nil
	}
	taken, err := s.store.Save(ctx, tx, entries...)
	if err == nil && len(taken) > 0 {
		return ErrTaken
	}
	return err
}
