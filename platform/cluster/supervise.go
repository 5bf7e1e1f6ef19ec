package cluster

import (
	"context"
	"time"

	"go.uber.org/zap"
)

const (
	checkInterval    = time.Second
	maxCheckInterval = 30 * time.Second
)

// Supervise restarts PostgreSQL whenever it dies, whoever started it, and keeps its log from growing without bound.
// It blocks until the context ends or the Cluster is closed. URL stays the same across restarts.
func (c *Cluster) Supervise(ctx context.Context) {
	interval := checkInterval
	for pause(ctx, interval) == nil && !c.closed.Load() {
		if err := c.check(ctx); err != nil && ctx.Err() == nil {
			interval = min(2*interval, maxCheckInterval)
			c.options.Log.Error("could not look after PostgreSQL", zap.Error(err), zap.Duration("retry_in", interval))
		} else {
			interval = checkInterval
		}
	}
}

func (c *Cluster) check(ctx context.Context) error {
	gate, err := c.layout.waitForLock(ctx, gateLock, exclusive)
	if err != nil {
		return err
	}
	defer gate.release()
	if c.closed.Load() {
		return nil
	}
	if !c.socket.isSilent(ctx) && !c.layout.isStopping() {
		return c.layout.rotateLog()
	}
	c.options.Log.Warn("PostgreSQL has stopped; restarting it", zap.String("log", c.layout.log()))
	if err := c.ensureRunning(ctx); err != nil {
		return err
	}
	c.options.Log.Info("PostgreSQL is back")
	return nil
}
