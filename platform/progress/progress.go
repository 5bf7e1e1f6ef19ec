// Package progress lets long work say how far it has come, to whoever watches through its context.
package progress

import (
	"context"
	"sync/atomic"
)

// Meter is how far some work has come. It is safe for concurrent use.
type Meter struct{ percent atomic.Int64 }

// Percent is from 0 to 100.
func (m *Meter) Percent() int { return int(m.percent.Load()) }

type contextKey struct{}

// With returns a context whose work reports to meter.
func With(ctx context.Context, meter *Meter) context.Context {
	return context.WithValue(ctx, contextKey{}, meter)
}

// Report notes that done of total parts are finished. It never waits, so a transaction may call it.
func Report(ctx context.Context, done, total int) {
	if meter, ok := ctx.Value(contextKey{}).(*Meter); ok && total > 0 {
		meter.percent.Store(int64(min(done, total) * 100 / total))
	}
}
