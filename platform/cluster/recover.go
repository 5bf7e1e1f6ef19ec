package cluster

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

const (
	// An idle backend leaves as soon as its postmaster dies. A busy one would first finish its query.
	orphanGrace   = 2 * time.Second
	orphanTimeout = time.Minute
)

var errStopped = errors.New("no PostgreSQL process is running")

// awaitPostmaster returns nil when a postmaster listens, or errStopped when no process of the cluster is left.
// Anything in between is what a crash or an interrupted initdb left behind, and is ended.
func (c *Cluster) awaitPostmaster(ctx context.Context) error {
	began := time.Now()
	for {
		alive, err := c.layout.isLocked(aliveLock)
		switch {
		case err != nil:
			return err
		case !alive:
			return errStopped
		case !c.socket.isSilent(ctx):
			return nil
		case time.Since(began) > orphanTimeout:
			return fmt.Errorf("processes of a crashed PostgreSQL are still running: end those that hold %s open",
				c.layout.lock(aliveLock))
		case time.Since(began) > orphanGrace:
			killOrphans(c.layout.lock(aliveLock))
		}
		if err := pause(ctx, pollInterval); err != nil {
			return err
		}
	}
}

// removeStaleFiles needs the alive lock to be free. PostgreSQL would trust the process id in these files, and refuse
// to start if that id now belongs to a zombie or to another program.
func (l layout) removeStaleFiles() error {
	if l.isMemoryAttached() {
		return fmt.Errorf("a PostgreSQL that Potluck did not start is using %s: stop it with pg_ctl first", l.cluster())
	}
	for _, path := range []string{l.pidFile(), filepath.Join(l.cluster(), socketName+".lock")} {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
