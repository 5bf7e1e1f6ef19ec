package cluster

import (
	"bufio"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

const (
	holderVariable = "POTLUCK_TEST_HOLD"
	// patience only bounds a hang. No test depends on how long a step takes.
	patience = 2 * time.Minute
)

func TestMain(m *testing.M) {
	if dataDir := os.Getenv(holderVariable); dataDir != "" {
		if err := hold(dataDir); err != nil {
			fmt.Println(err)
			os.Exit(1)
		}
		return
	}
	os.Exit(m.Run())
}

// hold plays another Potluck process: it prints the URL and keeps its share until its input closes.
func hold(dataDir string) error {
	cluster, err := Open(context.Background(), testOptions(dataDir))
	if err != nil {
		return err
	}
	fmt.Println(cluster.URL())
	_, err = io.Copy(io.Discard, os.Stdin)
	return errors.Join(err, cluster.Close())
}

func testOptions(dataDir string) Options {
	return Options{DataDir: dataDir, Mirror: os.Getenv("POTLUCK_POSTGRES_MIRROR"), Throwaway: true}
}

type holder struct {
	*exec.Cmd
	input  io.Closer
	output *bufio.Reader
}

func startHolder(t *testing.T, dataDir string, adjustments ...func(*exec.Cmd)) *holder {
	t.Helper()
	executable, err := os.Executable()
	must(t, err)
	command := exec.Command(executable)
	command.Env = append(os.Environ(), holderVariable+"="+dataDir, "GORACE=atexit_sleep_ms=0")
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	for _, adjust := range adjustments {
		adjust(command)
	}
	input, err := command.StdinPipe()
	must(t, err)
	output, err := command.StdoutPipe()
	must(t, err)
	command.Stderr = command.Stdout
	must(t, command.Start())
	t.Cleanup(func() {
		_ = input.Close()
		_ = command.Wait()
	})
	return &holder{Cmd: command, input: input, output: bufio.NewReader(output)}
}

func (h *holder) url(t *testing.T) string {
	t.Helper()
	line, _ := h.output.ReadString('\n')
	if !strings.HasPrefix(line, "postgres://") {
		t.Fatalf("the other process said: %s%s", line, h.rest())
	}
	return strings.TrimSpace(line)
}

// rest would never return if PostgreSQL had inherited the process's output.
func (h *holder) rest() string {
	_ = h.input.Close()
	rest, _ := io.ReadAll(h.output)
	return string(rest)
}

func (h *holder) leave(t *testing.T) {
	t.Helper()
	rest := h.rest()
	if err := h.Wait(); err != nil {
		t.Fatalf("the other process failed: %v: %s", err, rest)
	}
}

// signalGroup signals as a terminal does, and waits for the process to die of it.
func (h *holder) signalGroup(t *testing.T, signal syscall.Signal) {
	t.Helper()
	must(t, syscall.Kill(-h.Process.Pid, signal))
	_, _ = io.Copy(io.Discard, h.output)
	_ = h.Wait()
}

func mustOpen(t *testing.T, options Options) *Cluster {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	cluster, err := Open(ctx, options)
	must(t, err)
	t.Cleanup(func() { must(t, cluster.Close()) })
	return cluster
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("want an error with %q, got: %v", phrase, err)
		}
	}
}

func ask(t *testing.T, url, query string) (answer string) {
	t.Helper()
	database, err := sql.Open("postgres", url)
	must(t, err)
	defer database.Close()
	must(t, database.QueryRowContext(t.Context(), query).Scan(&answer))
	return answer
}

func wantAnswer(t *testing.T, url, query, want string) {
	t.Helper()
	if got := ask(t, url, query); got != want {
		t.Errorf("%s: got %q, want %q", query, got, want)
	}
}

const startTime = "SELECT pg_postmaster_start_time()::text"

// save commits as a durable cluster does, so that the row outlives the server's processes.
func save(t *testing.T, url string) {
	t.Helper()
	must(t, execute(t.Context(), url, "SET synchronous_commit = on; CREATE TABLE saved AS SELECT 42 AS amount"))
}

func wantSaved(t *testing.T, url string) {
	t.Helper()
	wantAnswer(t, url, "SELECT amount FROM saved", "42")
}

func isRunning(t *testing.T, dataDir string) bool {
	t.Helper()
	alive, err := layout{root: dataDir}.isLocked(aliveLock)
	must(t, err)
	return alive
}

func wantStopped(t *testing.T, dataDir string) {
	t.Helper()
	if isRunning(t, dataDir) {
		t.Error("PostgreSQL is still running")
	}
	if _, err := os.Stat(layout{root: dataDir}.pidFile()); err == nil {
		t.Error("PostgreSQL did not shut down cleanly")
	}
}

func killPostmaster(t *testing.T, dataDir string, signal syscall.Signal) {
	t.Helper()
	pid, err := strconv.Atoi(layout{root: dataDir}.pidFileLine(pidLine))
	must(t, err)
	must(t, syscall.Kill(pid, signal))
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(pollInterval) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
