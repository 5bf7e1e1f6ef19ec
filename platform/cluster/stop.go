package cluster

import (
	"context"
	"errors"
	"fmt"
	"syscall"
	"time"
)

const fastShutdownTimeout = time.Minute

// stop needs the gate. It asks for a fast shutdown, which rolls back open transactions and writes a checkpoint, and
// falls back on an immediate one, which loses nothing either but makes the next start replay the log.
func (c *Cluster) stop(ctx context.Context) error {
	fast, cancel := context.WithTimeout(ctx, fastShutdownTimeout)
	defer cancel()
	err := c.shutDown(fast, syscall.SIGINT)
	if err != nil && fast.Err() != nil {
		err = c.shutDown(ctx, syscall.SIGQUIT)
	}
	if err != nil {
		return fmt.Errorf("stop PostgreSQL in %s: %w", c.layout.cluster(), err)
	}
	return nil
}

func (c *Cluster) shutDown(ctx context.Context, signal syscall.Signal) error {
	signalled := false
	for {
		err := c.awaitPostmaster(ctx)
		if errors.Is(err, errStopped) {
			return nil
		}
		if err == nil && !signalled {
			err = c.signalPostmaster(ctx, signal)
			signalled = err == nil
		}
		if err != nil && !isPassing(err) {
			return err
		}
		if err := pause(ctx, pollInterval); err != nil {
			return err
		}
	}
}

// isPassing is true of a postmaster that has just gone or whose backlog is full.
func isPassing(err error) bool {
	return errors.Is(err, errNotListening) || errors.Is(err, syscall.ESRCH) || errors.Is(err, syscall.EAGAIN)
}

// signalPostmaster connects first, so that the signal cannot go to a stranger with a recycled process id.
func (c *Cluster) signalPostmaster(ctx context.Context, signal syscall.Signal) error {
	connection, err := c.socket.dial(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = connection.Close() }()
	pid, err := postmasterPID(c.layout, connection)
	if err != nil {
		return err
	}
	if pid <= 0 {
		return errors.New("it runs in another container")
	}
	return syscall.Kill(pid, signal)
}
