package database

import (
	"context"

	"github.com/jmoiron/sqlx"
)

// Writes gathers changes to several tables into one statement, which saves a round trip for each. They
// run in no fixed order and do not see each other's rows. The zero value has none.
type Writes struct{ with Query }

// Add names a statement, in which each ? stands for the next of the arguments. Later ones may read its result by that name.
func (w *Writes) Add(name, statement string, arguments ...any) {
	joint := ", "
	if w.with.Text == "" {
		joint = "WITH "
	}
	w.with.Add(joint+name+" AS ("+statement+")", arguments...)
}

// Run makes the changes, if there are any.
func (w *Writes) Run(ctx context.Context, tx *sqlx.Tx) error {
	if w.with.Text == "" {
		return nil
	}
	_, err := tx.ExecContext(ctx, w.with.Text+" SELECT", w.with.Arguments...)
	return err
}

// Select makes the changes, and reads what the named one returns.
func (w *Writes) Select(ctx context.Context, tx *sqlx.Tx, into any, name string) error {
	return tx.SelectContext(ctx, into, w.with.Text+" SELECT * FROM "+name, w.with.Arguments...)
}
