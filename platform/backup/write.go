package backup

import (
	"bufio"
	"compress/gzip"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"potluck/migrations"
	"potluck/platform/database"
	"potluck/platform/secret"
)

// jobsTable is all that is kept of the job queue, whose other tables are about running processes.
const jobsTable = database.JobsSchema + ".river_job"

// Write copies the database as it stands at one instant, and holds up no writer. It returns the
// number of rows.
func Write(ctx context.Context, db *sqlx.DB, key *secret.Key, out io.Writer) (rows int64, err error) {
	zipped, _ := gzip.NewWriterLevel(out, gzip.BestSpeed) // Only an unknown level fails.
	lines := bufio.NewWriter(zipped)
	err = database.Snapshot(ctx, db, func(tx *sqlx.Tx) error {
		manifest, err := describe(ctx, tx, key)
		if err != nil {
			return err
		}
		if err := json.NewEncoder(lines).Encode(manifest); err != nil {
			return err
		}
		for _, t := range manifest.Tables {
			if err := t.write(ctx, tx, lines, &rows); err != nil {
				return fmt.Errorf("copy %s: %w", t, err)
			}
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	return rows, errors.Join(lines.Flush(), zipped.Close())
}

func describe(ctx context.Context, tx *sqlx.Tx, key *secret.Key) (m Manifest, err error) {
	m = Manifest{Format: format, TakenAt: time.Now().UTC().Truncate(time.Second), ServerKey: key.Reveal()}
	if m.Version, err = database.VersionOf(ctx, tx); err != nil {
		return m, err
	}
	if !m.Version.IsKnown() {
		return m, errors.New("the database is newer than this binary: run a newer Potluck")
	}
	if m.Tables, err = listTables(ctx, tx); err != nil {
		return m, err
	}
	// A migration that rewrote a table meanwhile would leave it looking empty to this snapshot.
	if _, err := tx.ExecContext(ctx, `LOCK `+joined(m.Tables)+` IN ACCESS SHARE MODE; SET LOCAL intervalstyle = 'iso_8601'`); err != nil {
		return m, err
	}
	err = tx.SelectContext(ctx, &m.Sequences, `
		SELECT format('%I.%I', schemaname, sequencename) AS name, last_value AS last FROM pg_sequences
		WHERE (schemaname = ANY ($1) OR schemaname = $2) AND last_value IS NOT NULL ORDER BY 1`,
		pq.StringArray(migrations.Schemas()), database.JobsSchema)
	return m, err
}

func listTables(ctx context.Context, q database.Querier) (tables []table, err error) {
	err = q.SelectContext(ctx, &tables, `
		SELECT n.nspname AS schema, c.relname AS name, ARRAY(
			SELECT attname FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum
		) AS columns
		FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
		WHERE c.relkind IN ('r', 'p') AND NOT c.relispartition AND (n.nspname = ANY ($1) OR c.oid = to_regclass($2))
		ORDER BY 1, 2`, pq.StringArray(migrations.Schemas()), jobsTable)
	return tables, err
}

func joined(tables []table) string {
	names := make([]string, len(tables))
	for i, t := range tables {
		names[i] = t.String()
	}
	return strings.Join(names, ", ")
}

func (t table) write(ctx context.Context, tx *sqlx.Tx, lines *bufio.Writer, count *int64) error {
	texts := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		texts[i] = pq.QuoteIdentifier(column) + "::text"
	}
	rows, err := tx.QueryContext(ctx, `SELECT array_to_json(ARRAY[`+strings.Join(texts, ", ")+`]) FROM `+t.String())
	if err != nil {
		return err
	}
	defer rows.Close()
	for line := (sql.RawBytes{}); rows.Next(); *count++ {
		if err := rows.Scan(&line); err != nil {
			return err
		}
		_, _ = lines.Write(line) // The writer keeps its first error for every later call.
		if err := lines.WriteByte('\n'); err != nil {
			return err
		}
	}
	_, err = lines.WriteString("null\n")
	return errors.Join(rows.Err(), err)
}
