package database

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"

	"github.com/lib/pq"
	"github.com/lib/pq/oid"
)

type pqStatement interface {
	driver.Stmt
	driver.StmtExecContext
	driver.StmtQueryContext
}

type statement struct {
	pqStatement
	parameters []oid.Oid
}

// prepared returns the query's statement, and encodes the arguments for it in place.
func (c *connection) prepared(ctx context.Context, query string, args []driver.NamedValue) (s *statement, err error) {
	s, known := c.statements.Get(query)
	if !known {
		if s, err = c.prepare(ctx, query); err != nil {
			return nil, err
		}
		c.statements.Add(query, s) // The cache closes it.
	}
	if len(args) != len(s.parameters) {
		return nil, fmt.Errorf("the statement has %d parameters, but got %d", len(s.parameters), len(args))
	}
	for i, parameter := range s.parameters {
		if args[i].Value, err = encodeFor(parameter, args[i].Value); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (c *connection) prepare(ctx context.Context, query string) (*statement, error) {
	fresh, err := c.PrepareContext(ctx, query)
	if err != nil {
		return nil, err
	}
	prepared, ok := fresh.(pqStatement)
	if !ok {
		return nil, errors.Join(fmt.Errorf("unexpected statement type %T", fresh), fresh.Close())
	}
	parameters, err := c.parametersOf(ctx, query)
	if err != nil {
		_ = fresh.Close() // The first failure is the one to tell.
		return nil, err
	}
	return &statement{prepared, parameters}, nil
}

// parametersOf asks the server for the types of a prepared query's parameters, which lib/pq keeps to itself.
func (c *connection) parametersOf(ctx context.Context, query string) ([]oid.Oid, error) {
	rows, err := c.pqConnection.QueryContext(ctx,
		`SELECT parameter_types::oid[] FROM pg_prepared_statements WHERE statement = $1 ORDER BY prepare_time DESC LIMIT 1`,
		[]driver.NamedValue{{Ordinal: 1, Value: query}})
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	row := make([]driver.Value, 1)
	if err := rows.Next(row); err != nil {
		return nil, err
	}
	var types pq.Int64Array
	err = types.Scan(row[0])
	return column(types, func(id int64) oid.Oid { return oid.Oid(id) }), err
}
