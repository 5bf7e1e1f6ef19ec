// Package database connects to PostgreSQL, runs transactions and applies the migrations.
package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
)

const (
	oldestServerVersion = 150000
	connectTimeout      = 5 * time.Second
)

// Querier is what a pool and a transaction have in common.
type Querier interface {
	sqlx.ExtContext
	GetContext(ctx context.Context, dest any, query string, args ...any) error
	SelectContext(ctx context.Context, dest any, query string, args ...any) error
}

// Open returns a pool of at most the given number of connections, once the server has answered.
// Each connection prepares a query the first time it sees it, so callers need not.
func Open(ctx context.Context, address string, connections int) (*sqlx.DB, error) {
	return OpenBounded(ctx, address, Bounds{Connections: connections, Wait: time.Minute})
}

// OpenBounded is Open for a server, which would rather turn a request away than keep it waiting.
func OpenBounded(ctx context.Context, address string, bounds Bounds) (*sqlx.DB, error) {
	config, err := pq.NewConfig(address)
	if err != nil {
		// A URL error quotes the whole URL, password included.
		if malformed, ok := errors.AsType[*url.Error](err); ok {
			err = malformed.Err
		}
		return nil, fmt.Errorf("database URL: %w", err)
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = connectTimeout
	}
	config.BinaryParameters = true // See encodeFor.
	base, err := pq.NewConnectorConfig(config)
	if err != nil {
		return nil, fmt.Errorf("database URL: %w", err)
	}
	base.Dialer(newDialer())
	db := sqlx.NewDb(sql.OpenDB(&pool{connector: connector{base}, wait: bounds.Wait, lent: make(chan struct{}, bounds.Connections)}), "postgres")
	db.MapperFunc(columnName)
	db.SetMaxIdleConns(0)
	if err := checkServer(ctx, db); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

var wordStart = regexp.MustCompile(`([a-z0-9])([A-Z])`)

// columnName maps the field PartnerID to the column partner_id. A field of a nested struct is
// reached with a dot: amount AS "amount.minor".
func columnName(field string) string {
	return strings.ToLower(wordStart.ReplaceAllString(field, "${1}_${2}"))
}

func checkServer(ctx context.Context, db *sqlx.DB) error {
	var (
		version  int
		encoding string
	)
	err := db.QueryRowContext(ctx, `
		SELECT current_setting('server_version_num')::int, current_setting('server_encoding')`,
	).Scan(&version, &encoding)
	switch {
	case err != nil:
		return err
	case version < oldestServerVersion:
		return fmt.Errorf("the database server is PostgreSQL %d; Potluck needs 15 or later", version/10000)
	case encoding != "UTF8":
		return fmt.Errorf("the database's encoding is %s; Potluck needs one created with ENCODING 'UTF8'", encoding)
	}
	return nil
}

// Each scans the query's rows into T one at a time, so that a long list takes bounded memory.
// The connection is busy until it returns: visit must not query through the same transaction.
func Each[T any](ctx context.Context, q Querier, visit func(T) error, query string, args ...any) error {
	rows, err := q.QueryxContext(ctx, query, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		var row T
		if err := rows.StructScan(&row); err != nil {
			return err
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return rows.Err()
}

// Lock takes a lock on a name until the transaction ends. It orders work on things that have no row yet.
func Lock(ctx context.Context, tx *sqlx.Tx, name string) error {
	_, err := tx.ExecContext(ctx, `SELECT pg_advisory_xact_lock(hashtextextended($1, 0))`, name)
	return err
}

// LockShared is Lock for work that excludes only Lock's holder. Unlike a share lock on a row, it
// writes nothing, however many transactions hold it.
func LockShared(ctx context.Context, tx *sqlx.Tx, name string) error {
	_, err := tx.ExecContext(ctx, `SELECT pg_advisory_xact_lock_shared(hashtextextended($1, 0))`, name)
	return err
}
