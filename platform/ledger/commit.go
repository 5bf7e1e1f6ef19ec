package ledger

import (
	"context"
	"encoding/json"

	"potluck/platform/events"
	"potluck/platform/idempotency"
	"potluck/platform/partner"
)

// Announce returns the event that tells of a result. It runs inside a shared commit, so it must
// do nothing else.
type Announce func(Result) events.Event

type sharedRequest struct {
	*request
	ticket   *idempotency.Ticket
	announce Announce

	result Result
	err    error
}

// Commit applies the operations in order, all or none, in a transaction that it shares with
// whatever other callers are waiting. It returns once that is durable. The context's idempotency
// claim and the announced event, if any, commit with the operations.
func (l *Ledger) Commit(ctx context.Context, p *partner.Partner, announce Announce, operations ...Operation) (Result, error) {
	ticket, err := idempotency.Take(ctx, p.ID)
	if err != nil {
		return Result{}, err
	}
	r := &sharedRequest{request: l.request(ctx, p, operations), ticket: ticket, announce: announce}
	if err := l.queue.Do(ctx, struct{}{}, r, len(operations)); err != nil {
		return Result{}, err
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
