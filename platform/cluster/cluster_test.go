package cluster

import (
	"errors"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestClusterIsDurablePrivateAndKeepsItsData(t *testing.T) {
	t.Parallel()
	options := testOptions(t.TempDir())
	options.Throwaway = false
	first := mustOpen(t, options)
	for setting, want := range map[string]string{
		"fsync": "on", "synchronous_commit": "on", "full_page_writes": "on", "data_checksums": "on", "jit": "off",
		"listen_addresses": "", "server_encoding": "UTF8", "max_connections": "100", "is_superuser": "off",
	} {
		wantAnswer(t, first.URL(), "SHOW "+setting, want)
	}
	wantAnswer(t, first.URL(), "SELECT current_database()", "potluck")
	wantAnswer(t, first.URL(), "SELECT lower('ÉÑЖ')", "éñж")
	wantAnswer(t, first.URL(), "SELECT 'Zoë' ILIKE 'ZOË'", "true")
	if owner, err := ownerOf(first.layout.pidFile()); err != nil || owner.user == 0 {
		t.Errorf("PostgreSQL runs as %+v (%v)", owner, err)
	}
	save(t, first.URL())
	must(t, execute(t.Context(), first.SuperuserURL(), "ALTER SYSTEM SET fsync = off"))
	must(t, first.Close())
	wantStopped(t, options.DataDir)

	must(t, os.Chmod(first.layout.cluster(), 0o755))
	second := mustOpen(t, options)
	wantSaved(t, second.URL())
	wantAnswer(t, second.URL(), "SHOW fsync", "on")
	if info, err := os.Stat(second.layout.cluster()); err != nil || info.Mode().Perm() != 0o700 {
		t.Errorf("the socket's folder is open to others: %v (%v)", info, err)
	}
}

func TestRacingProcessesShareOneClusterAndTheLastStopsIt(t *testing.T) {
	t.Parallel()
	dataDir := filepath.Join(t.TempDir(), "new")
	var holders []*holder
	for range 5 {
		holders = append(holders, startHolder(t, dataDir))
	}
	var urls []string
	for _, holder := range holders {
		urls = append(urls, holder.url(t))
	}
	started := ask(t, urls[0], startTime)
	for index, holder := range holders {
		wantAnswer(t, urls[index], startTime, started)
		holder.leave(t)
	}
	wantStopped(t, dataDir)
}

func TestClusterOutlivesItsStarter(t *testing.T) {
	t.Parallel()
	dataDir := t.TempDir()
	for _, depart := range []func(*holder){
		func(starter *holder) { starter.leave(t) },
		func(starter *holder) { starter.signalGroup(t, syscall.SIGTERM) },
	} {
		starter := startHolder(t, dataDir)
		started := ask(t, starter.url(t), startTime)
		server := mustOpen(t, testOptions(dataDir))
		depart(starter)
		wantAnswer(t, server.URL(), startTime, started)
		must(t, server.Close())
		wantStopped(t, dataDir)
	}
}

func TestAwkwardDataDirectoryUnderAClosedParent(t *testing.T) {
	t.Parallel()
	parent := t.TempDir()
	must(t, os.Chmod(parent, 0o700))
	if isRoot() && !hasDescriptorPaths() {
		_, err := Open(t.Context(), testOptions(filepath.Join(parent, "data")))
		wantError(t, err, "cannot reach", "--data")
		return
	}
	relative := filepath.Join(`it's "my" data, 100% $HOME`, strings.Repeat("é", 100))
	starter := startHolder(t, relative, func(command *exec.Cmd) { command.Dir = parent })
	save(t, starter.url(t))
	cluster := mustOpen(t, testOptions(filepath.Join(parent, relative)))
	starter.leave(t)
	wantSaved(t, cluster.URL())

	link, err := aliasByLink(cluster.layout)
	must(t, err)
	wantSaved(t, link.url(applicationRole, applicationDatabase))
	must(t, link.release())
	wantSaved(t, cluster.URL())
	if info, err := os.Stat(parent); err != nil || info.Mode().Perm() != 0o700 {
		t.Errorf("the parent's mode changed: %v (%v)", info, err)
	}
}

func TestOrdinaryUserSharesWithRootAndNobodyElse(t *testing.T) {
	t.Parallel()
	if !isRoot() {
		t.Skip("only root can change users; every other test has just run as an ordinary one")
	}
	home, as := ordinaryHome(t)
	dataDir := filepath.Join(home, "my data")
	owner := startHolder(t, dataDir, as(nobody(t)))
	url := owner.url(t)
	save(t, url)
	owner.leave(t)
	wantStopped(t, dataDir)

	// Root starts the user's cluster as the user, who can then adopt and stop it.
	root := mustOpen(t, testOptions(dataDir))
	owner = startHolder(t, dataDir, as(nobody(t)))
	wantSaved(t, owner.url(t))

	must(t, os.Chmod(dataDir, 0o755))
	stranger := account{user: 54321, group: 54321}
	wantError(t, errors.New(startHolder(t, dataDir, as(stranger)).rest()), "run Potluck as the owner")
	tools, err := root.findToolchain(t.Context(), noCluster)
	must(t, err)
	output, err := tools.command(t.Context(), "psql", url, "-Atc", "TABLE saved").CombinedOutput()
	if err != nil || string(output) != "42\n" {
		t.Errorf("psql as the owner: %v: %s", err, output)
	}
	tools.account = stranger
	output, _ = tools.command(t.Context(), "psql", url, "-Atc", "TABLE saved").CombinedOutput()
	wantError(t, errors.New(string(output)), "Permission denied")

	must(t, root.Close())
	owner.leave(t)
	wantStopped(t, dataDir)
}

func nobody(t *testing.T) account {
	t.Helper()
	named, err := user.Lookup("nobody")
	must(t, err)
	account, err := accountOf(named)
	must(t, err)
	return account
}

// ordinaryHome makes a home for nobody, and a way to run a holder from it as any user.
func ordinaryHome(t *testing.T) (home string, as func(account) func(*exec.Cmd)) {
	t.Helper()
	home, err := os.MkdirTemp("/tmp", "potluck-home-")
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(home)) })
	must(t, nobody(t).claim(home))
	must(t, os.Chmod(home, 0o755))
	executable, err := os.Executable()
	must(t, err)
	// A copy written by this process could still be open in a sibling test's fork, and so refuse to run.
	copied := filepath.Join(home, "holder")
	must(t, exec.Command("cp", executable, copied).Run())
	must(t, os.Chmod(copied, 0o755))
	return home, func(who account) func(*exec.Cmd) {
		return func(command *exec.Cmd) {
			command.Path, command.Dir, command.SysProcAttr = copied, home, who.attributes()
			command.Env = append(command.Env, "HOME="+home, "XDG_CACHE_HOME=")
		}
	}
}

func TestDefaultDataDir(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		system          string
		root            bool
		home, xdg, want string
	}{
		{"linux", true, "/root", "/xdg", "/var/lib/potluck"},
		{"linux", false, "/home/ann", "", "/home/ann/.local/share/potluck"},
		{"linux", false, "/home/ann", "/xdg", "/xdg/potluck"},
		{"linux", false, "/home/ann", "relative", "/home/ann/.local/share/potluck"},
		{"linux", false, "", "", "/var/lib/potluck"},
		{"darwin", true, "/var/root", "", "/Library/Application Support/potluck"},
		{"darwin", false, "/Users/ann", "", "/Users/ann/Library/Application Support/potluck"},
	} {
		if got := defaultDataDir(test.system, test.root, test.home, test.xdg); got != test.want {
			t.Errorf("%+v: got %s", test, got)
		}
	}
}
