package ledger

import (
	"context"
	"encoding/json"
	"time"

	"potluck/platform/events"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/partner"
)

const (
	// Two writers let one batch gather and be decided while the other waits for the disk.
	mostWriters       = 2
	requestsPerCommit = 256
	mostWaiting       = 4096
)

var errOverloaded = &fault.Error{Kind: fault.Unavailable, Message: "The server is busy. Try again shortly.", RetryAfter: time.Second}

// Announce returns the event that tells of a result. It runs inside a shared commit, so it must
// do nothing else.
type Announce func(Result) events.Event

type sharedRequest struct {
	*request
	ticket   *idempotency.Ticket
	announce Announce

	// The writer owns these until it closes done.
	result Result
	err    error
	done   chan struct{}
}

// Commit applies the operations in order, all or none, in a transaction that it shares with
// whatever other callers are waiting. It returns once that is durable. The context's idempotency
// claim and the announced event, if any, commit with the operations.
func (l *Ledger) Commit(ctx context.Context, p *partner.Partner, announce Announce, operations ...Operation) (Result, error) {
	ticket, err := idempotency.Take(ctx, p.ID)
	if err != nil {
		return Result{}, err
	}
	r := &sharedRequest{request: l.request(ctx, p, operations), ticket: ticket, announce: announce, done: make(chan struct{})}
	if err := l.enqueue(r); err != nil {
		return Result{}, err
	}
	select {
	case <-ctx.Done():
		return Result{}, ctx.Err()
	case <-r.done:
	}
	if r.err == nil {
		return r.result, nil
	}
	if ticket == nil {
		return Result{}, r.err
	}
	var first Result
	encoded, err := l.keys.Recall(ctx, ticket, r.err)
	if err == nil {
		err = json.Unmarshal(encoded, &first)
	}
	return first, err
}

// enqueue starts a writer if there is room for one. No timer gathers a batch: a lone caller is
// written at once, and under load a batch is whatever arrived during the commit before it.
func (l *Ledger) enqueue(r *sharedRequest) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if len(l.waiting) >= mostWaiting {
		return errOverloaded
	}
	l.waiting = append(l.waiting, r)
	if l.writers < mostWriters {
		l.writers++
		go l.drain()
	}
	return nil
}

func (l *Ledger) drain() {
	for batch := l.nextBatch(); len(batch) > 0; batch = l.nextBatch() {
		l.commitBatch(batch)
		for _, r := range batch {
			close(r.done)
		}
	}
}

// nextBatch retires the calling writer when it returns nothing.
func (l *Ledger) nextBatch() []*sharedRequest {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	count := min(len(l.waiting), requestsPerCommit)
	batch := l.waiting[:count:count]
	l.waiting = l.waiting[count:]
	if count == 0 {
		l.waiting = nil
		l.writers--
	}
	return batch
}
