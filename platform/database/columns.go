package database

import (
	"database/sql"
	"database/sql/driver"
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

// UUIDs returns a uuid[] argument.
func UUIDs[R any](rows []R, field func(R) *uuid.UUID) UUIDArray { return column(rows, field) }

// Times returns a timestamptz[] argument.
func Times[R any](rows []R, field func(R) *time.Time) TimeArray { return column(rows, field) }

// UUIDArray is a uuid[] argument, in which nil is NULL.
type UUIDArray []*uuid.UUID

// Value implements driver.Valuer.
func (a UUIDArray) Value() (driver.Value, error) { return nullable(a, uuid.UUID.String) }

// TimeArray is a timestamptz[] argument, in which nil is NULL.
type TimeArray []*time.Time

// Value implements driver.Valuer.
func (a TimeArray) Value() (driver.Value, error) {
	return nullable(a, func(t time.Time) string { return string(pq.FormatTimestamp(t.UTC())) })
}

func nullable[V any](values []*V, text func(V) string) (driver.Value, error) {
	return pq.GenericArray{A: column(values, func(value *V) sql.NullString {
		if value == nil {
			return sql.NullString{}
		}
		return sql.NullString{String: text(*value), Valid: true}
	})}.Value()
}

func column[R, V any](rows []R, field func(R) V) []V {
	values := make([]V, len(rows))
	for i, row := range rows {
		values[i] = field(row)
	}
	return values
}
