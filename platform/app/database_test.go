package app_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"potluck/platform/database"
	"potluck/platform/secret"
	"potluck/platform/testing/testdb"
)

func TestNodesMigrateTogetherAndRefuseANewerDatabase(t *testing.T) {
	t.Parallel()
	address := testdb.EmptyURL(t)
	var group sync.WaitGroup
	for range 3 {
		group.Go(func() {
			if err := database.Migrate(t.Context(), address); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()

	db, err := database.Open(t.Context(), address, 1)
	must(t, err)
	defer db.Close()
	db.MustExec(`INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, true)`)
	if err := database.Migrate(t.Context(), address); err == nil || !strings.Contains(err.Error(), "newer than this binary") {
		t.Errorf("a newer database gave %v", err)
	}
}

func TestServerKeyIsMadeOnceAndNoOtherIsAccepted(t *testing.T) {
	t.Parallel()
	db, err := database.Open(t.Context(), testdb.URL(t), 1)
	must(t, err)
	defer db.Close()
	folder := t.TempDir()
	first, err := secret.Load(t.Context(), db, "", folder)
	must(t, err)
	text, err := os.ReadFile(filepath.Join(folder, "server.key"))
	must(t, err)
	again, err := secret.Load(t.Context(), db, string(text), t.TempDir())
	must(t, err)

	sealed := first.Seal("recipe", []byte("nutmeg"))
	if plain, err := again.Open("recipe", sealed); string(plain) != "nutmeg" {
		t.Errorf("the same key opened %q: %v", plain, err)
	}
	if _, err := again.Open("another purpose", sealed); err == nil {
		t.Error("a value opened under another purpose")
	}
	for configured, cause := range map[string]string{"": "is not here", secret.GenerateKey(): "is not the server key", "short": "64 hexadecimal"} {
		if _, err := secret.Load(t.Context(), db, configured, t.TempDir()); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("the key %q gave %v", configured, err)
		}
	}
}

func TestDatabaseURLErrorsKeepThePassword(t *testing.T) {
	t.Parallel()
	if _, err := database.Open(t.Context(), "postgres://potluck:hunter2@local host:x/db", 1); err == nil || strings.Contains(err.Error(), "hunter2") {
		t.Errorf("the error is %v", err)
	}
}

// The function stands in for a commit that waits for a standby: a cancellation ends the wait, and it succeeds.
func TestCancelledStatementNeverSucceeds(t *testing.T) {
	t.Parallel()
	db, err := database.Open(t.Context(), testdb.EmptyURL(t), 2)
	must(t, err)
	defer db.Close()
	db.MustExec(`
		CREATE FUNCTION wait(seconds int) RETURNS int LANGUAGE plpgsql AS $$
		BEGIN
			PERFORM pg_sleep(seconds);
			RETURN 0;
		EXCEPTION WHEN query_canceled THEN
			RETURN 1;
		END $$`)
	for name, run := range map[string]func(context.Context) error{
		"exec": func(ctx context.Context) error {
			_, err := db.ExecContext(ctx, `SELECT wait($1)`, 60)
			return err
		},
		"query": func(ctx context.Context) error { return db.GetContext(ctx, new(int), `SELECT wait($1)`, 60) },
	} {
		ctx, cancel := context.WithCancel(t.Context())
		outcome := make(chan error)
		go func() { outcome <- run(ctx) }()
		for waiting := false; !waiting; time.Sleep(10 * time.Millisecond) {
			must(t, db.Get(&waiting, `SELECT EXISTS (SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep')`))
		}
		cancel()
		if err := <-outcome; !errors.Is(err, context.Canceled) {
			t.Errorf("%s gave %v", name, err)
		}
	}
}
