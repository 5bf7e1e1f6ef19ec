package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/jmoiron/sqlx"

	"potluck/platform/cluster"
	"potluck/platform/database"
)

const (
	readyLine           = "Potluck is ready at "
	baselineConnections = 4
)

// rig is a running server with its private, durable PostgreSQL, in a temporary directory.
type rig struct {
	options
	*scoreboard
	// db and databaseURL reach the server's database, for baselines.
	db          *sqlx.DB
	databaseURL string

	dataDir string
	server  *exec.Cmd
	url     string
}

// runOnRig ends with potluck verify, since a figure counts only if the books hold.
func runOnRig(ctx context.Context, o options, results *scoreboard, work func(context.Context, *rig) error) (err error) {
	folder, err := os.MkdirTemp("", "potluck-bench-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	// Under root, PostgreSQL runs as another user, who must be able to pass through.
	if err := os.Chmod(folder, 0o711); err != nil {
		return err
	}
	r := &rig{options: o, scoreboard: results, dataDir: filepath.Join(folder, "data")}
	postgres, err := cluster.Open(ctx, cluster.Options{DataDir: r.dataDir})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, postgres.Close()) }()
	r.databaseURL = postgres.URL()
	if r.db, err = database.Open(ctx, r.databaseURL, baselineConnections); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, r.stop(), r.db.Close()) }()
	if err := r.start(); err != nil {
		return err
	}
	if err := work(ctx, r); err != nil {
		return err
	}
	_, err = r.potluck(ctx, "verify")
	return err
}

// scaled returns a row count under the -scale flag.
func (r *rig) scaled(full int) int { return max(1, int(float64(full)*r.scale)) }

// command leaves out the POTLUCK_ variables, which could point it at a real database.
func (r *rig) command(ctx context.Context, arguments ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, r.binary, append(arguments, "--data", r.dataDir)...)
	command.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "POTLUCK_") })
	command.Stderr = os.Stderr
	return command
}

func (r *rig) potluck(ctx context.Context, arguments ...string) ([]byte, error) {
	output, err := r.command(ctx, arguments...).Output()
	if err != nil {
		return nil, fmt.Errorf("potluck %s: %w\n%s", arguments[0], err, output)
	}
	return output, nil
}

func (r *rig) start() error {
	server := r.command(context.Background(), "serve", "--listen", "127.0.0.1:0", "--log-level", "warn")
	output, err := server.StdoutPipe()
	if err != nil {
		return err
	}
	if err := server.Start(); err != nil {
		return err
	}
	r.server = server
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if url, ready := strings.CutPrefix(lines.Text(), readyLine); ready {
			r.url = url
			return nil
		}
	}
	return errors.New("the server ended before it was ready")
}

func (r *rig) stop() error {
	server := r.server
	if server == nil {
		return nil
	}
	r.server = nil
	return errors.Join(server.Process.Signal(syscall.SIGTERM), server.Wait())
}

// restart gives the server a new process, and so a fresh peak of memory. PostgreSQL keeps running.
func (r *rig) restart() error {
	if err := r.stop(); err != nil {
		return err
	}
	return r.start()
}

// peakMegabytes is the most memory that the server's process has had resident. It needs Linux.
func (r *rig) peakMegabytes() (float64, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", r.server.Process.Pid))
	if err != nil {
		return 0, err
	}
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes float64
	_, err = fmt.Sscan(peak, &kibibytes)
	return kibibytes * 1024 / 1e6, err
}
