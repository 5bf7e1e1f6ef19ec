package database

import (
	"context"
	"database/sql"
	"math/rand/v2"
	"time"

	"github.com/jmoiron/sqlx"
)

const mostAttempts = 5

// Transact commits what work does, or nothing if it fails. A transaction that PostgreSQL ends to
// break a deadlock runs again, so work must have no effect outside it. Work must not use the pool
// either: with every connection inside such a transaction, none would ever get a second one.
func Transact(ctx context.Context, db *sqlx.DB, work func(*sqlx.Tx) error) error {
	for attempt := 1; ; attempt++ {
		err := transact(ctx, db, nil, work)
		if attempt == mostAttempts || !hasCode(err, deadlock, serializationFailure) {
			return err
		}
		time.Sleep(rand.N(time.Duration(attempt) * 10 * time.Millisecond))
	}
}

// TransactValue is Transact for work that has a result.
func TransactValue[T any](ctx context.Context, db *sqlx.DB, work func(*sqlx.Tx) (T, error)) (T, error) {
	var result T
	err := Transact(ctx, db, func(tx *sqlx.Tx) (err error) {
		result, err = work(tx)
		return err
	})
	if err != nil {
		var none T
		return none, err
	}
	return result, nil
}

// Snapshot runs read, all of whose queries see the database as it stood at one instant.
func Snapshot(ctx context.Context, db *sqlx.DB, read func(*sqlx.Tx) error) error {
	return transact(ctx, db, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true}, read)
}

func transact(ctx context.Context, db *sqlx.DB, options *sql.TxOptions, work func(*sqlx.Tx) error) error {
	tx, err := db.BeginTxx(ctx, options)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	if err := work(tx); err != nil {
		return err
	}
	return tx.Commit()
}

// Rehearse runs work inside the transaction and then takes back all that it wrote, for a dry run
// that meets every check of the real one.
func Rehearse(ctx context.Context, tx *sqlx.Tx, work func() error) error {
	if _, err := tx.ExecContext(ctx, `SAVEPOINT rehearsal`); err != nil {
		return err
	}
	if err := work(); err != nil {
		return err
	}
	_, err := tx.ExecContext(ctx, `ROLLBACK TO SAVEPOINT rehearsal`)
	return err
}
