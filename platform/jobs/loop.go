package jobs

import (
	"context"
	"sync"
	"time"
)

// Loop is work that keeps its own state in the database and looks for more at each tick, until ctx
// ends. It suits what is too frequent to be a job. Every node runs it.
type Loop func(ctx context.Context, ticks <-chan time.Time)

// Run adds a loop. It is for start-up.
func (q *Queue) Run(loop Loop) { q.loops = append(q.loops, loop) }

func startLoops(ctx context.Context, poll time.Duration, loops ...Loop) (stop func()) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	var running sync.WaitGroup
	for _, loop := range loops {
		running.Go(func() { loop(ctx, time.Tick(poll)) })
	}
	return func() {
		cancel()
		running.Wait()
	}
}
