package database

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/jmoiron/sqlx"
	"github.com/pressly/goose/v3"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/rivermigrate"

	"potluck/migrations"
)

// JobsSchema holds the job queue's tables.
const JobsSchema = "jobs"

// Migrate brings the database up to this binary's schema. Processes that start together take turns,
// and a database that a newer release has migrated is refused untouched.
func Migrate(ctx context.Context, address string) error {
	return MigrateTo(ctx, address, Version{Schema: migrations.Latest()})
}

// MigrateTo is Migrate that stops at a version. It undoes nothing. Jobs of zero is River's latest.
func MigrateTo(ctx context.Context, address string, target Version) (err error) {
	db, err := Open(ctx, address, 3)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()

	// The lock belongs to a session and not to a transaction, which a migration that builds an
	// index concurrently would wait for. Closing the pool releases it.
	turn, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, turn.Close()) }()
	if _, err := turn.ExecContext(ctx, `SELECT pg_advisory_lock(hashtextextended('potluck migrations', 0))`); err != nil {
		return fmt.Errorf("wait for other migrations: %w", err)
	}
	if err := migrateSchema(ctx, db, target.Schema); err != nil {
		return err
	}
	return migrateJobs(ctx, db, target.Jobs)
}

func migrateSchema(ctx context.Context, db *sqlx.DB, target int64) error {
	provider, err := goose.NewProvider(goose.DialectPostgres, db.DB, migrations.Files)
	if err != nil {
		return err
	}
	stored, known, err := provider.GetVersions(ctx)
	if err != nil {
		return fmt.Errorf("read the schema version: %w", err)
	}
	if stored > known {
		return fmt.Errorf("the database is newer than this binary (schema version %d, not %d): run a newer Potluck", stored, known)
	}
	if _, err := provider.UpTo(ctx, target); err != nil {
		return fmt.Errorf("migrate: %w", err)
	}
	return nil
}

func migrateJobs(ctx context.Context, db *sqlx.DB, target int) error {
	if _, err := db.ExecContext(ctx, `CREATE SCHEMA IF NOT EXISTS `+JobsSchema); err != nil {
		return err
	}
	migrator, err := rivermigrate.New(riverdatabasesql.New(db.DB), &rivermigrate.Config{
		Schema: JobsSchema,
		Logger: slog.New(slog.DiscardHandler),
	})
	if err != nil {
		return err
	}
	if _, err := migrator.Migrate(ctx, rivermigrate.DirectionUp, &rivermigrate.MigrateOpts{TargetVersion: target}); err != nil {
		return fmt.Errorf("migrate the job queue: %w", err)
	}
	return nil
}
