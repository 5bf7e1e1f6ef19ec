package database

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"
)

const statementsPerConnection = 400

// The ledger's locking argument assumes READ COMMITTED, and nobody may be answered before a
// commit is durable, whatever the server's defaults are. The keep-alives free the locks of a node
// that vanished in mid-transaction.
const sessionSettings = `
	SET timezone = 'UTC';
	SET default_transaction_isolation = 'read committed';
	SET jit = off;
	SET tcp_keepalives_idle = 10;
	SET tcp_keepalives_interval = 2;
	SET tcp_keepalives_count = 5;
	SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'`

type connector struct{ driver.Connector }

// pqConnection is the part of a lib/pq connection that database/sql uses.
type pqConnection interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	driver.NamedValueChecker
	driver.Pinger
	driver.SessionResetter
	driver.Validator
}

// connection keeps the statements it has prepared. Left alone, lib/pq spends a round trip on
// preparing each query that has arguments, every time.
type connection struct {
	pqConnection
	statements *simplelru.LRU[string, *statement]
	openedAt   time.Time
}

func (c connector) connect(ctx context.Context) (*connection, error) {
	opened, err := c.Connect(ctx)
	if err != nil {
		return nil, err
	}
	base, ok := opened.(pqConnection)
	if !ok {
		return nil, errors.Join(fmt.Errorf("unexpected connection type %T", opened), opened.Close())
	}
	if _, err := base.ExecContext(ctx, sessionSettings, nil); err != nil {
		return nil, errors.Join(err, base.Close())
	}
	statements, err := simplelru.NewLRU(statementsPerConnection, func(_ string, evicted *statement) {
		_ = evicted.Close() // A broken connection shows at its next use.
	})
	return &connection{base, statements, time.Now()}, err
}

// BeginTx keeps a cancellation from reaching COMMIT: cancelled while it waits for a synchronous
// standby, that reports success for a write which the standby lacks. Each query still has its
// context, and database/sql still rolls back.
func (c *connection) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	return c.pqConnection.BeginTx(context.WithoutCancel(ctx), options)
}

// CheckNamedValue leaves arrays as they are until the statement, and so their type, is known.
func (c *connection) CheckNamedValue(argument *driver.NamedValue) error {
	if isArray(argument.Value) {
		return nil
	}
	return c.pqConnection.CheckNamedValue(argument)
}

// QueryContext and ExecContext never succeed once their context is done. Outside a transaction a statement
// commits by itself, and cancelling its wait for a standby looks like success, as it does for COMMIT.
func (c *connection) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	rows, err := c.query(ctx, query, args)
	if err == nil && ctx.Err() != nil {
		_ = rows.Close() // A broken connection shows at its next use.
		return nil, ctx.Err()
	}
	return rows, err
}

func (c *connection) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	result, err := c.exec(ctx, query, args)
	if err == nil && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return result, err
}

func (c *connection) query(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	if len(args) == 0 {
		return c.pqConnection.QueryContext(ctx, query, nil)
	}
	prepared, err := c.prepared(ctx, query, args)
	if err != nil {
		return nil, err
	}
	rows, err := prepared.QueryContext(ctx, args)
	if hasCode(err, stalePlan) {
		c.statements.Remove(query)
	}
	return rows, err
}

func (c *connection) exec(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	if len(args) == 0 {
		return c.pqConnection.ExecContext(ctx, query, nil)
	}
	prepared, err := c.prepared(ctx, query, args)
	if err != nil {
		return nil, err
	}
	return prepared.ExecContext(ctx, args)
}
