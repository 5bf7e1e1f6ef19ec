package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/jmoiron/sqlx"

	"potluck/platform/cluster"
	"potluck/platform/database"
	"potluck/platform/testing/process"
)

const baselineConnections = 4

// rig is a running server with its private, durable PostgreSQL, in a temporary directory.
type rig struct {
	options
	*scoreboard
	potluck process.Potluck
	server  *process.Server
	// db and databaseURL reach the server's database, for baselines.
	db           *sqlx.DB
	databaseURL  string
	superuserURL string
}

// runOnRig ends with potluck verify, since a figure counts only if the books hold.
func runOnRig(ctx context.Context, o options, results *scoreboard, work func(context.Context, *rig) error) (err error) {
	r := &rig{options: o, scoreboard: results}
	if r.potluck.Binary, err = filepath.Abs(o.binary); err != nil {
		return err
	}
	if r.potluck.Folder, err = os.MkdirTemp("", "potluck-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(r.potluck.Folder)) }()
	postgres, err := cluster.Open(ctx, cluster.Options{DataDir: r.potluck.DataDir()})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, postgres.Close()) }()
	r.databaseURL, r.superuserURL = postgres.URL(), postgres.SuperuserURL()
	if r.db, err = database.Open(ctx, r.databaseURL, baselineConnections); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, r.stop(), r.db.Close()) }()
	if err := r.restart(); err != nil {
		return err
	}
	if err := work(ctx, r); err != nil {
		return err
	}
	_, err = r.potluck.Run(ctx, "verify")
	return err
}

// checkpoint writes out what loading data left behind, so that it does not fall into a measurement.
func (r *rig) checkpoint(ctx context.Context) error {
	db, err := database.Open(ctx, r.superuserURL, 1)
	if err != nil {
		return err
	}
	_, err = db.ExecContext(ctx, `CHECKPOINT`)
	return errors.Join(err, db.Close())
}

// scaled returns a row count under the -scale flag.
func (r *rig) scaled(full int) int { return max(1, int(float64(full)*r.scale)) }

func (r *rig) stop() error {
	if r.server == nil {
		return nil
	}
	return r.server.Stop()
}

// restart gives the server a new process, and so a fresh peak of memory. PostgreSQL keeps running.
func (r *rig) restart() (err error) {
	if err := r.stop(); err != nil {
		return err
	}
	r.server, err = r.potluck.Serve()
	return err
}

// peakMegabytes is the most memory that the server's process has had resident. It needs Linux.
func (r *rig) peakMegabytes() (float64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", r.server.PID()))
	if err != nil {
		return 0, err
	}
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes float64
	_, err = fmt.Sscan(peak, &kibibytes)
	return kibibytes * 1024 / 1e6, err
}

func (r *rig) recordMemory() error {
	const mostMegabytes = 150
	peak, err := r.peakMegabytes()
	if err == nil {
		r.record("the server's peak memory", peak, "MB", atMost(mostMegabytes), "")
	}
	return err
}
