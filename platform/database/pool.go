package database

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jmoiron/sqlx"
)

const (
	waitersPerConnection = 100
	connectionLifetime   = time.Hour
)

var (
	errBusy        = errors.New("every database connection is busy")
	errUnreachable = errors.New("connect to PostgreSQL")
)

// Bounds limit a pool.
type Bounds struct {
	Connections int
	// Wait is how long a caller waits for a connection before it is turned away.
	Wait time.Duration
}

// pool lends connections to database/sql, which keeps none itself. That package's own pool lets
// any number of callers wait for any time, and serves them in random order.
type pool struct {
	connector
	wait time.Duration
	// lent has an element for each connection that is in use.
	lent    chan struct{}
	waiting atomic.Int64
	refused atomic.Int64

	mutex  sync.Mutex
	idle   []*connection
	closed bool
}

// loan is a connection whose Close gives it back.
type loan struct {
	*connection
	pool *pool
}

func (p *pool) Connect(ctx context.Context) (driver.Conn, error) {
	if err := p.awaitTurn(ctx); err != nil {
		return nil, err
	}
	c, err := p.take(ctx)
	if err != nil {
		<-p.lent
		return nil, fmt.Errorf("%w: %w", errUnreachable, err)
	}
	return loan{c, p}, nil
}

func (p *pool) awaitTurn(ctx context.Context) error {
	select {
	case p.lent <- struct{}{}:
		return nil
	default:
	}
	defer p.waiting.Add(-1)
	if p.waiting.Add(1) <= int64(waitersPerConnection*cap(p.lent)) {
		select {
		case p.lent <- struct{}{}:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(p.wait):
		}
	}
	p.refused.Add(1)
	return errBusy
}

// take prefers the connection that was used last, whose statements and memory are warm.
func (p *pool) take(ctx context.Context) (*connection, error) {
	p.mutex.Lock()
	if last := len(p.idle) - 1; last >= 0 {
		c := p.idle[last]
		p.idle = p.idle[:last]
		p.mutex.Unlock()
		return c, nil
	}
	p.mutex.Unlock()
	return p.connect(ctx)
}

func (l loan) Close() error {
	defer func() { <-l.pool.lent }()
	broken := l.ResetSession(context.Background())
	if broken == nil && time.Since(l.openedAt) < connectionLifetime && l.pool.keep(l.connection) {
		return nil
	}
	if errors.Is(broken, driver.ErrBadConn) {
		// Whatever ended this connection has probably ended the idle ones, and each would fail a request.
		l.pool.dropIdle()
	}
	_ = l.connection.Close() // Only the farewell to the server can fail.
	return nil
}

func (p *pool) keep(c *connection) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if !p.closed {
		p.idle = append(p.idle, c)
	}
	return !p.closed
}

func (p *pool) dropIdle() {
	p.mutex.Lock()
	idle := p.idle
	p.idle = nil
	p.mutex.Unlock()
	for _, c := range idle {
		_ = c.Close() // As above.
	}
}

// Close is called by database/sql when the DB is closed.
func (p *pool) Close() error {
	p.mutex.Lock()
	p.closed = true
	p.mutex.Unlock()
	p.dropIdle()
	return nil
}

// Driver returns the pool itself, which is how UseOf finds it again.
func (p *pool) Driver() driver.Driver { return p }

func (p *pool) Open(string) (driver.Conn, error) { return p.Connect(context.Background()) }

// Use is how busy a pool is.
type Use struct {
	Busy, Waiting int
	// Refused counts the callers that were ever turned away.
	Refused int64
}

// UseOf reports on a pool from Open.
func UseOf(db *sqlx.DB) Use {
	p, _ := db.Driver().(*pool)
	return Use{Busy: len(p.lent), Waiting: int(p.waiting.Load()), Refused: p.refused.Load()}
}
