package idempotency

import (
	"context"
	"encoding/json"
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/actor"
	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

const (
	// Two writers let one batch be decided while the other waits for the disk.
	writersPerLane = 2
	batchWeight    = 256
	mostWaiting    = 4096
	batchTimeout   = 20 * time.Second
)

var errOverloaded = &fault.Error{Kind: fault.Unavailable, Message: "The server is busy. Try again shortly.", RetryAfter: time.Second}

// Batch carries requests out as if one after another, and returns their results in order. It may
// be called again with some of the same requests, so it must not change them.
type Batch[Request, Result any] func(context.Context, *sqlx.Tx, *partner.Partner, []Request) ([]Result, error)

// Shared is Once for a busy write. Requests that one actor makes of one partner at the same time
// share a transaction, and each still gets its own verdict. A lone request waits for nothing.
type Shared[Request, Result any] struct {
	store *Store
	work  Batch[Request, Result]

	mutex sync.Mutex
	lanes map[laneKey]*lane[Request, Result]
}

type laneKey struct {
	partner partner.ID
	actor   actor.Actor
	clock   time.Time
}

type lane[Request, Result any] struct {
	waiting []*call[Request, Result]
	writers int
}

type call[Request, Result any] struct {
	partner *partner.Partner
	request Request
	weight  int
	ticket  *Ticket

	// The writer owns these until it closes done.
	result Result
	err    error
	done   chan struct{}
}

// Share returns a Shared that writes through work. Result is stored as it is by Once.
func Share[Request, Result any](store *Store, work Batch[Request, Result]) *Shared[Request, Result] {
	return &Shared[Request, Result]{store: store, work: work, lanes: map[laneKey]*lane[Request, Result]{}}
}

// Do returns the request's result once it is durable. Weight is about how many locks the request
// takes; it bounds the size of a batch.
func (s *Shared[Request, Result]) Do(ctx context.Context, p *partner.Partner, request Request, weight int) (result Result, err error) {
	c := &call[Request, Result]{partner: p, request: request, weight: max(weight, 1), done: make(chan struct{})}
	if c.ticket, err = Take(ctx, p.ID); err != nil {
		return result, err
	}
	key := laneKey{partner: p.ID, actor: actor.From(ctx)}
	if p.Clock != nil {
		key.clock = p.Now()
	}
	if err := s.enqueue(key, c); err != nil {
		return result, err
	}
	select {
	case <-ctx.Done():
		return result, ctx.Err()
	case <-c.done:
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

func (s *Shared[Request, Result]) enqueue(key laneKey, c *call[Request, Result]) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	l := s.lanes[key]
	if l == nil {
		l = &lane[Request, Result]{}
		s.lanes[key] = l
	}
	if len(l.waiting) >= mostWaiting {
		return errOverloaded
	}
	l.waiting = append(l.waiting, c)
	if l.writers < writersPerLane {
		l.writers++
		go s.drain(key)
	}
	return nil
}

// drain runs under no caller's context, since one caller's leaving must not undo the others' work.
func (s *Shared[Request, Result]) drain(key laneKey) {
	for batch := s.next(key); len(batch) > 0; batch = s.next(key) {
		s.commit(actor.With(context.Background(), key.actor), batch)
	}
}

// next retires the calling writer when it returns nothing.
func (s *Shared[Request, Result]) next(key laneKey) []*call[Request, Result] {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	l, count := s.lanes[key], 0
	for weight := 0; count < len(l.waiting) && weight < batchWeight; count++ {
		weight += l.waiting[count].weight
	}
	batch := l.waiting[:count:count]
	l.waiting = l.waiting[count:]
	if count == 0 {
		if l.writers--; l.writers == 0 {
			delete(s.lanes, key)
		}
	}
	return batch
}

// commit halves a batch that was turned down until the request at fault stands alone. A batch
// whose commit itself failed is not tried again, because it may have taken effect.
func (s *Shared[Request, Result]) commit(ctx context.Context, batch []*call[Request, Result]) {
	limited, cancel := context.WithTimeout(ctx, batchTimeout)
	defer cancel()
	var refusal error
	results, err := database.TransactValue(limited, s.store.db, func(tx *sqlx.Tx) (results []Result, _ error) {
		results, refusal = s.attempt(limited, tx, batch)
		return results, refusal
	})
	if refusal != nil && len(batch) > 1 && limited.Err() == nil && !database.IsUnavailable(err) {
		s.commit(ctx, batch[:len(batch)/2])
		s.commit(ctx, batch[len(batch)/2:])
		return
	}
	if err != nil && limited.Err() != nil {
		err = errOverloaded
	}
	for i, c := range batch {
		if c.err = err; err == nil {
			c.result = results[i]
		}
		close(c.done)
	}
}

func (s *Shared[Request, Result]) attempt(ctx context.Context, tx *sqlx.Tx, batch []*call[Request, Result]) (results []Result, err error) {
	// No request's handler stands above this goroutine to catch a panic.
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
