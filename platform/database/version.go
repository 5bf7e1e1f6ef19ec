package database

import (
	"context"

	"potluck/migrations"
)

// Version is how far a database has been migrated. Its JSON is a stored format.
type Version struct {
	Schema int64 `json:"schema"`
	// Jobs counts River's own migrations.
	Jobs int `json:"jobs"`
}

// IsKnown reports whether this binary has the version's migrations.
func (v Version) IsKnown() bool { return v.Schema <= migrations.Latest() }

// VersionOf returns the zero version for a database that was never migrated.
func VersionOf(ctx context.Context, q Querier) (version Version, err error) {
	var migrated bool
	err = q.GetContext(ctx, &migrated, `SELECT to_regclass('goose_db_version') IS NOT NULL AND to_regclass('jobs.river_migration') IS NOT NULL`)
	if migrated {
		err = q.GetContext(ctx, &version, `
			SELECT (SELECT max(version_id) FROM goose_db_version) AS schema, (SELECT max(version) FROM jobs.river_migration) AS jobs`)
	}
	return version, err
}
