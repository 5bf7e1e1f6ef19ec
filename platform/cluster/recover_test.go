package cluster

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
)

func TestClusterIsAdoptedAfterPotluckIsKilled(t *testing.T) {
	t.Parallel()
	dataDir := t.TempDir()
	victim := startHolder(t, dataDir)
	started := ask(t, victim.url(t), startTime)
	victim.signalGroup(t, syscall.SIGKILL)

	heir := mustOpen(t, testOptions(dataDir))
	wantAnswer(t, heir.URL(), startTime, started)
	must(t, heir.Close())
	wantStopped(t, dataDir)
}

func TestSuperviseRestartsAKilledPostmasterDespiteABusyBackend(t *testing.T) {
	t.Parallel()
	cluster := mustOpen(t, testOptions(t.TempDir()))
	save(t, cluster.URL())
	var background sync.WaitGroup
	background.Go(func() { cluster.Supervise(t.Context()) })

	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM} {
		background.Go(func() { _ = execute(t.Context(), cluster.URL(), "DO $$ BEGIN LOOP END LOOP; END $$") })
		eventually(t, "a backend is busy", func() bool {
			return ask(t, cluster.URL(), "SELECT count(*) FROM pg_stat_activity WHERE query LIKE 'DO %'") == "1"
		})
		// The division fails for as long as the old postmaster answers.
		restarted := "SELECT 1 / (pg_postmaster_start_time() > '" + ask(t, cluster.URL(), startTime) + "')::int"
		killPostmaster(t, cluster.layout.root, signal)
		eventually(t, "PostgreSQL is back", func() bool { return execute(t.Context(), cluster.URL(), restarted) == nil })
		wantSaved(t, cluster.URL())
	}

	must(t, cluster.Close())
	background.Wait()
	wantStopped(t, cluster.layout.root)
}

func TestStaleFilesThatNameAnotherProcessAreIgnored(t *testing.T) {
	t.Parallel()
	files := layout{root: t.TempDir()}
	victim := startHolder(t, files.root)
	save(t, victim.url(t))
	victim.signalGroup(t, syscall.SIGKILL)
	killPostmaster(t, files.root, syscall.SIGKILL)

	// PostgreSQL itself would take any process of its own user for the old postmaster.
	owner, err := chooseAccount(files)
	must(t, err)
	bystander := exec.Command("sleep", "600")
	bystander.SysProcAttr = owner.attributes()
	must(t, bystander.Start())
	defer func() { _ = bystander.Process.Kill() }()
	for _, path := range []string{files.pidFile(), filepath.Join(files.cluster(), socketName+".lock")} {
		content, err := os.ReadFile(path)
		must(t, err)
		_, rest, _ := strings.Cut(string(content), "\n")
		must(t, os.WriteFile(path, []byte(strconv.Itoa(bystander.Process.Pid)+"\n"+rest), 0o600))
	}

	cluster := mustOpen(t, testOptions(files.root))
	wantSaved(t, cluster.URL())
	must(t, cluster.Close())
	must(t, bystander.Process.Signal(syscall.SIGUSR1))
	wantError(t, bystander.Wait(), "user defined signal 1")
}

func isInitializing(files layout) bool {
	_, err := os.Stat(filepath.Join(files.staging(), "PG_VERSION"))
	return err == nil
}

func TestFirstStartIsRepeatedAfterInterruptions(t *testing.T) {
	t.Parallel()
	files := layout{root: t.TempDir()}
	ctx, cancel := context.WithCancel(t.Context())
	options := testOptions(files.root)
	options.Progress = writerFunc(func(line string) {
		if strings.HasPrefix(line, "Creating") {
			cancel()
		}
	})
	if _, err := Open(ctx, options); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, want the cancellation", err)
	}
	wantStopped(t, files.root)

	victim := startHolder(t, files.root)
	eventually(t, "initdb has begun", func() bool { return isInitializing(files) })
	victim.signalGroup(t, syscall.SIGKILL)

	wantAnswer(t, mustOpen(t, testOptions(files.root)).URL(), "SELECT current_database()", "potluck")
	if _, err := os.Stat(files.staging()); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the unfinished cluster is still there: %v", err)
	}
}

type writerFunc func(string)

func (f writerFunc) Write(content []byte) (int, error) {
	f(string(content))
	return len(content), nil
}

func TestRefusalsExplainThemselvesAndHarmNothing(t *testing.T) {
	t.Parallel()
	options := testOptions(t.TempDir())
	cluster := mustOpen(t, options)
	files := cluster.layout
	save(t, cluster.URL())
	tools, err := cluster.findToolchain(t.Context(), noCluster)
	must(t, err)
	must(t, cluster.Close())

	t.Run("a server started by hand", func(t *testing.T) {
		server := startByHand(t, tools, files)
		_, err := Open(t.Context(), options)
		wantError(t, err, "Potluck did not start", "pg_ctl")
		must(t, server.Process.Signal(syscall.SIGINT))
		must(t, server.Wait())
	})
	t.Run("a broken configuration", func(t *testing.T) {
		overrides := filepath.Join(files.cluster(), "postgresql.auto.conf")
		must(t, os.WriteFile(overrides, []byte("work_mem = plenty\n"), 0o600))
		_, err := Open(t.Context(), options)
		wantError(t, err, "did not start", files.log(), `"work_mem": "plenty"`)
		must(t, os.WriteFile(overrides, nil, 0o600))
	})
	if isRoot() {
		// As after a restore from a copy that did not keep the owners.
		must(t, account{}.takeOver(files.cluster()))
	}
	wantSaved(t, mustOpen(t, options).URL())
}

func startByHand(t *testing.T, tools toolchain, files layout) *exec.Cmd {
	t.Helper()
	name, err := tools.nameFor(t.Context(), files.cluster())
	must(t, err)
	directory, err := os.Open(files.cluster())
	must(t, err)
	defer directory.Close()
	server := tools.command(t.Context(), "postgres", "-D", name)
	server.ExtraFiles = []*os.File{directory}
	must(t, server.Start())
	eventually(t, "the server is ready", func() bool { return files.pidFileLine(statusLine) == "ready" })
	return server
}

func TestForeignFolderIsLeftAlone(t *testing.T) {
	t.Parallel()
	files := layout{root: t.TempDir()}
	notes := filepath.Join(files.cluster(), "notes.txt")
	must(t, os.Mkdir(files.cluster(), 0o755))
	must(t, os.WriteFile(notes, nil, 0o600))
	_, err := Open(t.Context(), testOptions(files.root))
	wantError(t, err, "is not a PostgreSQL cluster", "--data")
	_, err = Open(t.Context(), testOptions(notes))
	wantError(t, err, "cannot use the data directory", "not a directory")
	_, err = os.Stat(notes)
	must(t, err)
}

func TestFullLogIsSetAside(t *testing.T) {
	t.Parallel()
	files := layout{root: t.TempDir()}
	log, _, err := files.openLog()
	must(t, err)
	defer log.Close()
	must(t, log.Truncate(maxLogBytes))
	must(t, files.rotateLog())
	_, err = log.WriteString("after")
	must(t, err)
	if content, _ := os.ReadFile(files.log()); string(content) != "after" {
		t.Errorf("the log holds %d bytes, want only what came after", len(content))
	}
	if info, err := os.Stat(files.log() + ".1"); err != nil || info.Size() != maxLogBytes {
		t.Errorf("the earlier log is %v (%v)", info, err)
	}
}
