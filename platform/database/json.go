package database

import (
	"database/sql/driver"
	"encoding/json"
	"fmt"
)

// JSON reads and writes V as a json or jsonb value. NULL reads as the zero V.
type JSON[T any] struct{ V T }

// Value implements driver.Valuer.
func (j JSON[T]) Value() (driver.Value, error) {
	encoded, err := json.Marshal(j.V)
	return string(encoded), err
}

// Scan implements sql.Scanner.
func (j *JSON[T]) Scan(source any) error {
	*j = JSON[T]{}
	switch source := source.(type) {
	case nil:
		return nil
	case []byte:
		return json.Unmarshal(source, &j.V)
	default:
		return fmt.Errorf("cannot read %T as JSON", source)
	}
}

// MarshalJSON writes V alone.
func (j JSON[T]) MarshalJSON() ([]byte, error) { return json.Marshal(j.V) }

// UnmarshalJSON reads V alone.
func (j *JSON[T]) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, &j.V) }
