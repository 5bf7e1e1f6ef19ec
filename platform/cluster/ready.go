package cluster

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/lib/pq"
)

const (
	applicationRole     = "potluck"
	applicationDatabase = "potluck"
	superuserRole       = "postgres"
	maintenanceDatabase = "postgres"
)

// SQLSTATE codes.
const (
	interventionClass  = "57"
	cannotConnectNow   = "57P03"
	tooManyConnections = "53300"
	unknownRole        = "28000"
	unknownDatabase    = "3D000"
	duplicateRole      = "42710"
	duplicateDatabase  = "42P04"
)

const (
	answerTimeout = 30 * time.Second
	noticeDelay   = 3 * time.Second
)

// awaitReady returns nil once Potluck's database takes connections, or errNotListening. Recovery may take any time;
// only a server that gives no account of itself is given up on.
func (c *Cluster) awaitReady(ctx context.Context) error {
	began, answered, noticed := time.Now(), time.Now(), false
	for {
		if c.socket.isSilent(ctx) {
			return errNotListening
		}
		err := c.greet(ctx)
		switch state := stateOf(err); {
		case err == nil, state == tooManyConnections:
			return nil
		case state == cannotConnectNow:
			answered = time.Now()
		case isLasting(err), time.Since(answered) > answerTimeout:
			return fmt.Errorf("connect to PostgreSQL in %s: %w", c.layout.cluster(), err)
		}
		if !noticed && time.Since(began) > noticeDelay {
			c.report("Waiting for PostgreSQL (%v)", err)
			noticed = true
		}
		if err := pause(ctx, pollInterval); err != nil {
			return err
		}
	}
}

// isLasting is false of what a server that is starting, stopping or crashing does to a connection.
func isLasting(err error) bool {
	if state := stateOf(err); state != "" {
		return !strings.HasPrefix(state, interventionClass)
	}
	return errors.Is(err, errUnusableURL) || errors.Is(err, os.ErrPermission)
}

// greet creates the role and the database when it finds them missing, which also completes an interrupted first start.
func (c *Cluster) greet(ctx context.Context) error {
	err := execute(ctx, c.URL(), "SELECT 1")
	if state := stateOf(err); state != unknownRole && state != unknownDatabase {
		return err
	}
	err = execute(ctx, c.SuperuserURL(), "CREATE ROLE "+applicationRole+" LOGIN")
	if err != nil && stateOf(err) != duplicateRole {
		return err
	}
	err = execute(ctx, c.SuperuserURL(), "CREATE DATABASE "+applicationDatabase+" OWNER "+applicationRole)
	if err != nil && stateOf(err) != duplicateDatabase {
		return err
	}
	return execute(ctx, c.URL(), "SELECT 1")
}

var errUnusableURL = errors.New("the driver refuses its settings; check the PG* environment variables")

func execute(ctx context.Context, url, statement string) error {
	connector, err := pq.NewConnector(url + "&connect_timeout=10")
	if err != nil {
		return fmt.Errorf("%w: %w", errUnusableURL, err)
	}
	database := sql.OpenDB(connector)
	defer func() { _ = database.Close() }()
	_, err = database.ExecContext(ctx, statement)
	return err
}

func stateOf(err error) string {
	if failure, ok := errors.AsType[*pq.Error](err); ok {
		return string(failure.Code)
	}
	return ""
}
