// Package testdb gives each test a PostgreSQL database of its own.
//
// The databases live on the server that POTLUCK_TEST_DATABASE_URL names, as a superuser. Without that variable, the
// first test to ask starts a throwaway cluster, which lasts as long as the test process.
package testdb

import (
	"cmp"
	"fmt"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"

	_ "github.com/lib/pq" // The driver that pgtestdb opens by name.
	"github.com/peterldowns/pgtestdb"
)

const serverVariable = "POTLUCK_TEST_DATABASE_URL"

var (
	throwaway keeper
	server    = sync.OnceValues(findServer)
)

// Main runs a package's tests and waits for the throwaway cluster to be removed:
//
//	func TestMain(m *testing.M) { os.Exit(testdb.Main(m)) }
func Main(m interface{ Run() int }) int {
	code := m.Run()
	if err := throwaway.dismiss(); err != nil {
		fmt.Fprintln(os.Stderr, "testdb:", err)
		return max(code, 1)
	}
	return code
}

// URL returns a new, migrated database. It is dropped when the test has passed; a failed test's is kept for as long
// as the server is. As in production, the role owns the database but is no superuser.
func URL(t testing.TB) string {
	t.Helper()
	return create(t, migrator{})
}

// EmptyURL is like URL, but no migration has run.
func EmptyURL(t testing.TB) string {
	t.Helper()
	return create(t, pgtestdb.NoopMigrator{})
}

// SharedURL is like URL, but the database outlives the test, for later tests to share. The caller drops it
// through drop; a throwaway cluster takes it along in any case.
func SharedURL(t testing.TB) (address string, drop func()) {
	t.Helper()
	owner := &outliving{TB: t}
	return create(owner, migrator{}), func() { owner.drop() }
}

type outliving struct {
	testing.TB
	drop func()
}

func (o *outliving) Cleanup(drop func()) { o.drop = drop }
func (o *outliving) Failed() bool        { return false }

func create(t testing.TB, template pgtestdb.Migrator) string {
	t.Helper()
	config, err := server()
	if err != nil {
		t.Fatalf("testdb: %v", err)
	}
	return pgtestdb.Custom(t, config, template).URL()
}

func findServer() (pgtestdb.Config, error) {
	if address := os.Getenv(serverVariable); address != "" {
		return parseServer(address)
	}
	address, err := throwaway.start()
	if err != nil {
		return pgtestdb.Config{}, err
	}
	return parseServer(address)
}

// parseServer leaves the parts escaped, because pgtestdb joins them into a URL as they are.
func parseServer(address string) (pgtestdb.Config, error) {
	parsed, err := url.Parse(address)
	if err != nil || (parsed.Scheme != "postgres" && parsed.Scheme != "postgresql") {
		return pgtestdb.Config{}, fmt.Errorf("%s must be a postgres:// URL", serverVariable)
	}
	user, password, _ := strings.Cut(parsed.User.String(), ":")
	return pgtestdb.Config{
		DriverName:                "postgres",
		Host:                      strings.TrimSuffix(parsed.Host, ":"+parsed.Port()),
		Port:                      cmp.Or(parsed.Port(), parsed.Query().Get("port"), "5432"),
		User:                      user,
		Password:                  password,
		Database:                  strings.TrimPrefix(parsed.EscapedPath(), "/"),
		Options:                   parsed.RawQuery,
		ForceTerminateConnections: true,
	}, nil
}
