// Package gather lets requests that arrive together share one commit or one query.
//
// No timer gathers a batch: a lone request is written at once, and under load a batch is whatever
// arrived during the commit before it.
package gather

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	"potluck/platform/fault"
)

const (
	// One writer makes the largest batches, and a statement costs about as much as ten more rows in it. But it and the
	// database take turns to idle, so another joins if a crowd is waiting, or if every batch under way is overdue,
	// as when it waits for a lock.
	mostWriters = 4
	crowd       = 32
	patience    = 25 * time.Millisecond

	batchWeight  = 256
	mostWaiting  = 4096
	batchTimeout = 20 * time.Second
)

// ErrOverloaded turns a request away because too many are waiting already.
var ErrOverloaded = &fault.Error{Kind: fault.Unavailable, Message: "The server is busy. Try again shortly.", RetryAfter: time.Second}

// Queue gathers items in lanes. Only items of one lane share a batch.
type Queue[Lane comparable, Item any] struct {
	write func(context.Context, Lane, []Item)

	mutex sync.Mutex
	lanes map[Lane]*lane[Item]
}

type lane[Item any] struct {
	waiting          []waiter[Item]
	writers, overdue int
}

type waiter[Item any] struct {
	item   Item
	weight int
	done   chan error
}

// New returns a queue whose batches write handles. It notes each item's outcome in the item. Its
// context is no caller's, since one caller's leaving must not undo the others' work.
func New[Lane comparable, Item any](write func(context.Context, Lane, []Item)) *Queue[Lane, Item] {
	return &Queue[Lane, Item]{write: write, lanes: map[Lane]*lane[Item]{}}
}

// Do returns nil once the item's batch has been handled. After an error the item may still be
// written, so the caller must not touch it. Weight is about how many locks the item takes.
func (q *Queue[Lane, Item]) Do(ctx context.Context, key Lane, item Item, weight int) error {
	done := make(chan error, 1)
	if !q.enqueue(key, waiter[Item]{item, max(weight, 1), done}) {
		return ErrOverloaded
	}
	select {
	case <-ctx.Done():
		return ctx.Err()
	case err := <-done:
		return err
	}
}

func (q *Queue[Lane, Item]) enqueue(key Lane, w waiter[Item]) bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	l := q.lanes[key]
	if l == nil {
		l = &lane[Item]{}
		q.lanes[key] = l
	}
	if len(l.waiting) >= mostWaiting {
		return false
	}
	l.waiting = append(l.waiting, w)
	q.addWriter(key, l)
	return true
}

// addWriter starts a writer if one is called for. The mutex must be held.
func (q *Queue[Lane, Item]) addWriter(key Lane, l *lane[Item]) {
	if len(l.waiting) > 0 && l.writers < mostWriters && (l.writers == l.overdue || len(l.waiting) >= crowd) {
		l.writers++
		go q.drain(key, l, l.take())
	}
}

func (l *lane[Item]) take() []waiter[Item] {
	count := 0
	for weight := 0; count < len(l.waiting) && weight < batchWeight; count++ {
		weight += l.waiting[count].weight
	}
	batch := l.waiting[:count:count]
	l.waiting = l.waiting[count:]
	return batch
}

func (q *Queue[Lane, Item]) drain(key Lane, l *lane[Item], batch []waiter[Item]) {
	for len(batch) > 0 {
		noted := make(chan struct{})
		timer := time.AfterFunc(patience, func() {
			defer close(noted)
			q.mutex.Lock()
			defer q.mutex.Unlock()
			l.overdue++
			q.addWriter(key, l)
		})
		err := q.handle(key, batch)
		for _, w := range batch {
			w.done <- err
		}
		overdue := !timer.Stop()
		if overdue {
			<-noted
		}
		batch = q.next(key, l, overdue)
	}
}

// next retires the calling writer when it returns nothing.
func (q *Queue[Lane, Item]) next(key Lane, l *lane[Item], wasOverdue bool) []waiter[Item] {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if wasOverdue {
		l.overdue--
	}
	if needed := l.writers-l.overdue == 1 || len(l.waiting) >= crowd; needed && len(l.waiting) > 0 {
		return l.take()
	}
	if l.writers--; l.writers == 0 {
		delete(q.lanes, key)
	}
	return nil
}

func (q *Queue[Lane, Item]) handle(key Lane, batch []waiter[Item]) (err error) {
	// No request's handler stands above this goroutine to catch a panic.
	defer func() {
		if panicked := recover(); panicked != nil {
			err = fmt.Errorf("panic: %v\n%s", panicked, debug.Stack())
		}
	}()
	ctx, cancel := context.WithTimeout(context.Background(), batchTimeout)
	defer cancel()
	items := make([]Item, len(batch))
	for i, w := range batch {
		items[i] = w.item
	}
	q.write(ctx, key, items)
	return nil
}
