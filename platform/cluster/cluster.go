package cluster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"go.uber.org/zap"
)

const closeTimeout = 2 * time.Minute

// Options says where the cluster lives. The zero value is a durable cluster under DefaultDataDir.
type Options struct {
	// DataDir holds the cluster in its folder "postgres". It is created when missing.
	DataDir string
	// Progress is told about the slow steps: a download, the first start, recovery after a crash.
	Progress io.Writer
	// Mirror replaces the base URL from which PostgreSQL is downloaded when none is installed.
	Mirror string
	Log    *zap.Logger
	// Throwaway gives up durability for speed. It is for tests only.
	Throwaway bool
}

// Cluster is one share in a running PostgreSQL cluster. It is safe for concurrent use.
type Cluster struct {
	options  Options
	layout   layout
	binaries binarySource
	socket   socket
	share    *lock
	closed   atomic.Bool
}

// Open returns once the cluster accepts connections. It adopts a cluster that is running, and otherwise creates and
// starts one as needed. The context bounds only the opening: PostgreSQL runs until the last Cluster is closed.
func Open(ctx context.Context, options Options) (*Cluster, error) {
	return open(ctx, options, systemBinaries)
}

func open(ctx context.Context, options Options, binaries binarySource) (*Cluster, error) {
	options = options.withDefaults()
	layout, err := makeLayout(options.DataDir)
	if err != nil {
		return nil, fmt.Errorf("cannot use the data directory (choose another with --data): %w", err)
	}
	socket, err := reachSocket(layout)
	if err != nil {
		return nil, err
	}
	c := &Cluster{options: options, layout: layout, binaries: binaries, socket: socket}
	if err := c.join(ctx); err != nil {
		return nil, errors.Join(err, socket.release())
	}
	return c, nil
}

func (o Options) withDefaults() Options {
	if o.DataDir == "" {
		o.DataDir = DefaultDataDir()
	}
	if o.Progress == nil {
		o.Progress = io.Discard
	}
	if o.Log == nil {
		o.Log = zap.NewNop()
	}
	return o
}

// URL names the database "potluck" for lib/pq and libpq. It holds no secret, and is good until Close.
// Its role owns the database but is no superuser.
func (c *Cluster) URL() string {
	return c.socket.url(applicationRole, applicationDatabase)
}

// SuperuserURL names the maintenance database as the role that may create other databases and roles.
func (c *Cluster) SuperuserURL() string {
	return c.socket.url(superuserRole, maintenanceDatabase)
}

// Close gives up this share, and stops PostgreSQL if it was the last. Closing again does nothing.
func (c *Cluster) Close() error {
	if c.closed.Swap(true) {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), closeTimeout)
	defer cancel()
	gate, err := c.layout.waitForLock(ctx, gateLock, exclusive)
	if err != nil {
		c.share.release()
		return errors.Join(err, c.socket.release())
	}
	defer gate.release()
	return errors.Join(c.leave(ctx), c.socket.release())
}

func (c *Cluster) join(ctx context.Context) error {
	gate, err := c.queueAtGate(ctx)
	if err != nil {
		return err
	}
	defer gate.release()
	if c.share, err = c.layout.waitForLock(ctx, usersLock, shared); err != nil {
		return err
	}
	if err := c.ensureRunning(ctx); err != nil {
		// An interrupted start must not leave PostgreSQL running for nobody.
		cleanup, cancel := context.WithTimeout(context.WithoutCancel(ctx), closeTimeout)
		defer cancel()
		return errors.Join(err, c.leave(cleanup))
	}
	return nil
}

func (c *Cluster) queueAtGate(ctx context.Context) (*lock, error) {
	brief, cancel := context.WithTimeout(ctx, noticeDelay)
	defer cancel()
	gate, err := c.layout.waitForLock(brief, gateLock, exclusive)
	if !errors.Is(err, errLocked) || ctx.Err() != nil {
		return gate, err
	}
	c.report("Waiting for another Potluck process to start or stop the database")
	return c.layout.waitForLock(ctx, gateLock, exclusive)
}

// leave needs the gate, which keeps a newcomer from joining between the count and the stop.
func (c *Cluster) leave(ctx context.Context) error {
	c.share.release()
	others, err := c.layout.isLocked(usersLock)
	if err != nil || others {
		return err
	}
	return c.stop(ctx)
}

func (c *Cluster) report(format string, arguments ...any) {
	_, _ = fmt.Fprintf(c.options.Progress, format+"\n", arguments...)
}
