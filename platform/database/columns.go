package database

import (
	"database/sql"
	"time"

	"github.com/google/uuid"
	"github.com/lib/pq"
)

// The functions here turn one field of many rows into an array argument, for statements that
// write all the rows at once through unnest.

// Integers returns a bigint[] argument.
func Integers[R any, V ~int64 | ~int](rows []R, field func(R) V) pq.Int64Array {
	return column(rows, func(row R) int64 { return int64(field(row)) })
}

// Texts returns a text[] argument.
func Texts[R any, V ~string](rows []R, field func(R) V) pq.StringArray {
	return column(rows, func(row R) string { return string(field(row)) })
}

// Booleans returns a boolean[] argument.
func Booleans[R any](rows []R, field func(R) bool) pq.BoolArray { return column(rows, field) }

// Bytes returns a bytea[] argument.
func Bytes[R any](rows []R, field func(R) []byte) pq.ByteaArray { return column(rows, field) }

// UUIDs returns a uuid[] argument, in which nil is NULL.
func UUIDs[R any](rows []R, field func(R) *uuid.UUID) pq.GenericArray {
	return nullable(rows, field, uuid.UUID.String)
}

// Times returns a timestamptz[] argument, in which nil is NULL.
func Times[R any](rows []R, field func(R) *time.Time) pq.GenericArray {
	return nullable(rows, field, func(t time.Time) string { return string(pq.FormatTimestamp(t.UTC())) })
}

func nullable[R, V any](rows []R, field func(R) *V, text func(V) string) pq.GenericArray {
	return pq.GenericArray{A: column(rows, func(row R) sql.NullString {
		if value := field(row); value != nil {
			return sql.NullString{String: text(*value), Valid: true}
		}
		return sql.NullString{}
	})}
}

func column[R, V any](rows []R, field func(R) V) []V {
	values := make([]V, len(rows))
	for i, row := range rows {
		values[i] = field(row)
	}
	return values
}
