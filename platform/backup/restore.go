package backup

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"potluck/platform/database"
)

// Target is where a backup goes.
type Target struct {
	DB *sqlx.DB
	// URL is the same database, for the migrations.
	URL string
	// DataDir gets the server key, unless ServerKey, the operator's setting, has one.
	DataDir, ServerKey string
}

// incidental are the tables that a server fills merely by starting.
var incidental = []string{"platform.server_key", "console.links", jobsTable}

// Restore fills a database that has no data, in one transaction, and then migrates it. It returns
// the number of rows.
func (r *Reader) Restore(ctx context.Context, to Target) (rows int64, err error) {
	if err := r.prepare(ctx, to); err != nil {
		return 0, err
	}
	tx, err := to.DB.BeginTxx(ctx, nil)
	if err != nil {
		return 0, err
	}
	defer tx.Rollback()
	if err := r.claim(ctx, tx); err != nil {
		return 0, err
	}
	installKey, err := r.planKey(ctx, tx, to)
	if err != nil {
		return 0, err
	}
	if rows, err = r.load(ctx, tx); err != nil {
		return 0, err
	}
	// The key comes first, so that the data is never there without it.
	if err := installKey(); err != nil {
		return 0, err
	}
	if err := tx.Commit(); err != nil {
		return 0, err
	}
	return rows, database.Migrate(ctx, to.URL)
}

// prepare gives the database the schema that the backup was taken from.
func (r *Reader) prepare(ctx context.Context, to Target) error {
	if !r.Version.IsKnown() {
		return fmt.Errorf("the backup is newer than this binary (schema version %d): run a newer Potluck", r.Version.Schema)
	}
	if err := refuseData(ctx, to.DB); err != nil {
		return err
	}
	return database.MigrateTo(ctx, to.URL, r.Version)
}

// claim shuts everybody else out, and then makes sure that nobody came first.
func (r *Reader) claim(ctx context.Context, tx *sqlx.Tx) error {
	if _, err := tx.ExecContext(ctx, `LOCK `+joined(r.Tables)); err != nil {
		return err
	}
	version, err := database.VersionOf(ctx, tx)
	if err != nil {
		return err
	}
	if version != r.Version {
		return errors.New("the database has been set up for a later release than the backup's: restore into a new database, or a new --data")
	}
	return refuseData(ctx, tx)
}

func refuseData(ctx context.Context, q database.Querier) error {
	tables, err := listTables(ctx, q)
	for _, t := range tables {
		var filled bool
		if err := q.GetContext(ctx, &filled, `SELECT EXISTS (SELECT FROM `+t.String()+`)`); err != nil {
			return err
		}
		if name := t.Schema + "." + t.Name; filled && !slices.Contains(incidental, name) {
			return fmt.Errorf("the database already has data (in %s): restore into a new database, or a new --data", name)
		}
	}
	return err
}

// load sets foreign keys and triggers aside, so that the tables may come in any order. Putting the
// keys back checks every row.
func (r *Reader) load(ctx context.Context, tx *sqlx.Tx) (rows int64, err error) {
	var around struct{ Before, After string }
	err = tx.GetContext(ctx, &around, `
		SELECT string_agg(before, ';') AS before, string_agg(after, ';') AS after FROM (
			SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname),
			       format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid))
			FROM pg_constraint WHERE contype = 'f' AND conparentid = 0 AND conrelid = ANY ($1::text[]::regclass[])
			UNION ALL
			SELECT format('ALTER TABLE %s DISABLE TRIGGER USER', name), format('ALTER TABLE %s ENABLE TRIGGER USER', name)
			FROM unnest($1::text[]::regclass[]) AS name
		) AS steps (before, after)`, database.Texts(r.Tables, table.String))
	if err != nil {
		return 0, err
	}
	if _, err := tx.ExecContext(ctx, around.Before+`; TRUNCATE `+joined(r.Tables)); err != nil {
		return 0, err
	}
	for _, t := range r.Tables {
		if err := r.copyTable(ctx, tx, t, &rows); err != nil {
			return 0, fmt.Errorf("restore %s.%s: %w", t.Schema, t.Name, err)
		}
	}
	if err := r.finish(); err != nil {
		return 0, err
	}
	if _, err := tx.ExecContext(ctx, around.After+`; ANALYZE `+joined(r.Tables)); err != nil {
		return 0, err
	}
	_, err = tx.ExecContext(ctx, `SELECT setval(name::regclass, last) FROM unnest($1::text[], $2::bigint[]) AS s (name, last)`,
		database.Texts(r.Sequences, func(s sequence) string { return s.Name }),
		database.Integers(r.Sequences, func(s sequence) int64 { return s.Last }))
	return rows, err
}

func (r *Reader) copyTable(ctx context.Context, tx *sqlx.Tx, t table, count *int64) error {
	columns := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		columns[i] = pq.QuoteIdentifier(column)
	}
	copying, err := tx.PrepareContext(ctx, `COPY `+t.String()+` (`+strings.Join(columns, ", ")+`) FROM STDIN`)
	if err != nil {
		return err
	}
	defer copying.Close()
	for ; ; *count++ {
		texts, err := r.row(t)
		if err != nil {
			return err
		}
		values := make([]any, len(texts))
		for i, text := range texts {
			values[i] = text
		}
		// The null after the last row gives no arguments, which is what ends a COPY.
		if _, err := copying.ExecContext(ctx, values...); err != nil || texts == nil {
			return err
		}
	}
}
