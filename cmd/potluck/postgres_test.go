package main

import (
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/jmoiron/sqlx"

	"potluck/platform/cluster"
	"potluck/platform/database"
	"potluck/platform/testing/apitest"
)

func connectTo(t *testing.T, address string) *sqlx.DB {
	t.Helper()
	db, err := database.Open(t.Context(), address, 2)
	must(t, err)
	t.Cleanup(func() { _ = db.Close() })
	return db
}

// postgres is a durable cluster that the test alone stops and starts.
type postgres struct {
	*cluster.Cluster
	t       *testing.T
	dataDir string
	network *relay
}

func newPostgres(t *testing.T) *postgres {
	p := &postgres{t: t, dataDir: t.TempDir()}
	// Making it as a throwaway spares a sync of every file.
	made, err := cluster.Open(t.Context(), cluster.Options{DataDir: p.dataDir, Throwaway: true})
	must(t, err)
	must(t, made.Close())
	p.start()
	p.network = newRelay(t, p.socket())
	return p
}

func (p *postgres) start() {
	share, err := cluster.Open(p.t.Context(), cluster.Options{DataDir: p.dataDir})
	must(p.t, err)
	p.t.Cleanup(func() { must(p.t, share.Close()) })
	p.Cluster = share
}

func (p *postgres) socket() string {
	address, err := url.Parse(p.URL())
	must(p.t, err)
	return filepath.Join(address.Query().Get("host"), ".s.PGSQL.5432")
}

func asSuperuser[T any](p *postgres, query string) (rows []T) {
	p.t.Helper()
	db, err := database.Open(p.t.Context(), p.SuperuserURL(), 1)
	must(p.t, err)
	defer db.Close()
	must(p.t, db.Select(&rows, query))
	return rows
}

// killer returns a function that kills the postmaster and its children, so that whatever they had
// not written out is lost.
func (p *postgres) killer() func() {
	leader, err := postmasterIn(p.dataDir)
	must(p.t, err)
	children := asSuperuser[int](p, `SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid()`)
	return func() {
		for _, process := range append([]int{leader}, children...) {
			_ = syscall.Kill(process, syscall.SIGKILL) // A child may have ended by itself.
		}
		// A backend that began after the list was made must not go on serving.
		p.network.sever()
		p.network.mend()
	}
}

// addStandby returns a synchronous standby, and the network over which it follows.
func (p *postgres) addStandby() (standby *postgres, replication *relay) {
	standby, replication = &postgres{t: p.t, dataDir: p.t.TempDir()}, newRelay(p.t, p.socket())
	programs := asSuperuser[string](p, `SELECT setting FROM pg_config WHERE name = 'BINDIR'`)[0]
	copying := exec.Command(filepath.Join(programs, "pg_basebackup"), "--write-recovery-conf", "--checkpoint=fast", "--no-sync",
		"--pgdata", filepath.Join(standby.dataDir, "postgres"), "--dbname", "postgres://postgres@"+replication.Addr().String()+"?sslmode=disable")
	copying.Stderr = os.Stderr
	must(p.t, copying.Run())
	standby.start()
	standby.network = newRelay(p.t, standby.socket())
	asSuperuser[bool](p, `ALTER SYSTEM SET synchronous_standby_names = '*'`)
	asSuperuser[bool](p, `SELECT pg_reload_conf()`)
	p.awaitStandby()
	return standby, replication
}

func (p *postgres) awaitStandby() {
	apitest.Eventually(p.t, "the standby follows", func() bool {
		return len(asSuperuser[int](p, `SELECT pid FROM pg_stat_replication WHERE sync_state = 'sync' AND state = 'streaming'`)) > 0
	})
}
