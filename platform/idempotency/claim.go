// Package idempotency lets a request be repeated without repeating its effect.
//
// The server puts a Claim in the context of each POST that has an Idempotency-Key. The function
// that carries the request out runs its transaction through Once, which stores the key, a hash
// of the request and the result in the same commit as the effect. A refused request has no
// effect and stores nothing, so its key stays free.
package idempotency

import (
	"context"
	"crypto/sha256"

	"potluck/platform/actor"
	"potluck/platform/partner"
)

// Claim is a request's wish to take effect at most once.
type Claim struct {
	// Key is the client's name for the request.
	Key string
	// Fingerprint hashes the request. It is called once, before any transaction begins.
	Fingerprint func() ([]byte, error)
	// OnReplay is called when the request is answered with an earlier result.
	OnReplay func()

	ticket *Ticket
}

// Taken reports whether anything has honoured the claim.
func (c *Claim) Taken() bool { return c.ticket != nil }

// Ticket is a claim bound to a partner.
type Ticket struct {
	partner     partner.ID
	key         [sha256.Size]byte
	fingerprint []byte
	onReplay    func()
	replayed    bool
}

// TicketID is equal for tickets that compete for one key.
type TicketID struct {
	partner partner.ID
	key     [sha256.Size]byte
}

// ID returns what the ticket competes for.
func (t *Ticket) ID() TicketID { return TicketID{t.partner, t.key} }

type contextKey struct{}

// With returns a context that carries the claim.
func With(ctx context.Context, claim *Claim) context.Context {
	return context.WithValue(ctx, contextKey{}, claim)
}

// Take returns the ticket for the context's claim. It returns nil if there is no claim or an
// earlier step of the same request took it: the first write is the one that a key guards.
func Take(ctx context.Context, owner partner.ID) (*Ticket, error) {
	claim, ok := ctx.Value(contextKey{}).(*Claim)
	if !ok || claim.Taken() {
		return nil, nil
	}
	fingerprint, err := claim.Fingerprint()
	if err != nil {
		return nil, err
	}
	// The public's keys are kept apart, so that a stranger cannot use up a partner's.
	space := "partner "
	if actor.From(ctx) == actor.Public {
		space = "public "
	}
	claim.ticket = &Ticket{
		partner:     owner,
		key:         sha256.Sum256([]byte(space + claim.Key)),
		fingerprint: fingerprint,
		onReplay:    claim.OnReplay,
	}
	return claim.ticket, nil
}

func takenTicket(ctx context.Context) *Ticket {
	if claim, ok := ctx.Value(contextKey{}).(*Claim); ok {
		return claim.ticket
	}
	return nil
}

// Replayed reports whether this request was answered with an earlier result.
func Replayed(ctx context.Context) bool {
	ticket := takenTicket(ctx)
	return ticket != nil && ticket.replayed
}
