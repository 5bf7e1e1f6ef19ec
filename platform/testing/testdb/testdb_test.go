package testdb

import (
	"database/sql"
	"os"
	"testing"
	"testing/fstest"
)

func TestMain(m *testing.M) { os.Exit(Main(m)) }

const countTables = `SELECT count(*) FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema')`

func connect(t *testing.T, url string) *sql.DB {
	t.Helper()
	database, err := sql.Open("postgres", url)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = database.Close() })
	return database
}

func ask[T any](t *testing.T, database *sql.DB, query string, arguments ...any) (value T) {
	t.Helper()
	if err := database.QueryRowContext(t.Context(), query, arguments...).Scan(&value); err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	return value
}

func TestEachDatabaseIsMigratedAndSeparate(t *testing.T) {
	t.Parallel()
	first, second := connect(t, URL(t)), connect(t, URL(t))
	migrated := ask[int](t, first, countTables)
	if migrated == 0 {
		t.Fatal("the database has no tables")
	}
	if _, err := first.ExecContext(t.Context(), "CREATE TABLE only_in_first ()"); err != nil {
		t.Fatal(err)
	}
	if got := ask[int](t, second, countTables); got != migrated {
		t.Errorf("the second database has %d tables, want %d", got, migrated)
	}
}

func TestEmptyDatabaseHasNoTables(t *testing.T) {
	t.Parallel()
	if got := ask[int](t, connect(t, EmptyURL(t)), countTables); got != 0 {
		t.Errorf("found %d tables", got)
	}
}

func TestDatabaseIsDroppedDespiteAnOpenConnection(t *testing.T) {
	t.Parallel()
	var name string
	t.Run("user", func(user *testing.T) {
		name = ask[string](user, connect(t, EmptyURL(user)), "SELECT current_database()")
	})
	if ask[bool](t, connect(t, EmptyURL(t)), "SELECT EXISTS (SELECT FROM pg_database WHERE datname = $1)", name) {
		t.Errorf("%s is still there", name)
	}
}

func TestServerURLSurvivesBeingTakenApart(t *testing.T) {
	t.Parallel()
	for given, want := range map[string]string{
		"postgres://ann:p%40ss%3A@db.example:6432/main?sslmode=require": "postgres://ann:p%40ss%3A@db.example:6432/main?sslmode=require",
		"postgresql://ann@[::1]/main":                                   "postgres://ann:@[::1]:5432/main?",
		"postgres://ann@/main?host=%2Frun&port=5433":                    "postgres://ann:@:5433/main?host=%2Frun&port=5433",
	} {
		if config, err := parseServer(given); err != nil || config.URL() != want {
			t.Errorf("%s became %s (%v), want %s", given, config.URL(), err, want)
		}
	}
	if _, err := parseServer("host=localhost user=ann"); err == nil {
		t.Error("a list of keywords was taken for a URL")
	}
}

func TestTemplateChangesWithAnyMigration(t *testing.T) {
	t.Parallel()
	seen := map[string]bool{}
	for _, files := range []fstest.MapFS{
		{"1.sql": {Data: []byte("one")}},
		{"1.sql": {Data: []byte("two")}},
		{"2.sql": {Data: []byte("one")}},
		{"1.sql": {Data: []byte("one")}, "2.sql": {}},
	} {
		hash, err := hashFiles(files)
		if err != nil || seen[hash] {
			t.Errorf("hash of %v is %q (%v), which is not new", files, hash, err)
		}
		seen[hash] = true
	}
}
