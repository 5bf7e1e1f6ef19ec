// Package actor carries who is acting through a context, for the ledger and other records to keep.
package actor

import "context"

// Actor names who did something, such as "key:k7f3q2mx".
type Actor string

const (
	// System is Potluck itself: a job, a deadline, or a provider's report.
	System Actor = "system"
	// Public is somebody who gave no credential.
	Public Actor = "public"
)

type contextKey struct{}

// With returns a context in which who is acting.
func With(ctx context.Context, who Actor) context.Context {
	return context.WithValue(ctx, contextKey{}, who)
}

// From returns who is acting: System, unless the context says otherwise.
func From(ctx context.Context) Actor {
	if who, ok := ctx.Value(contextKey{}).(Actor); ok {
		return who
	}
	return System
}
