package database

import (
	"database/sql/driver"
	"encoding/binary"
	"time"

	"github.com/google/uuid"
	"github.com/lib/pq"
	"github.com/lib/pq/oid"
)

// Quoting an array as text, and PostgreSQL's parsing it again, cost more than a tenth of a batched write.
// Arrays therefore go in the binary format wherever the parameter has just the type that it stands for.

const (
	// postgresEpoch is 2000-01-01 in microseconds of Unix time.
	postgresEpoch = 946_684_800_000_000
	nullLength    = 1<<32 - 1
)

// isArray reports whether encodeFor wants to see the value as it is.
func isArray(value driver.Value) bool {
	switch value.(type) {
	case pq.Int64Array, pq.BoolArray, pq.StringArray, pq.ByteaArray, UUIDArray, TimeArray:
		return true
	}
	return false
}

// encodeFor returns a []byte, which lib/pq sends as binary, only if that is the binary form of the parameter's type.
func encodeFor(parameter oid.Oid, value driver.Value) (driver.Value, error) {
	switch value := value.(type) {
	case []byte:
		if value != nil && parameter != oid.T_bytea {
			return string(value), nil
		}
	case string:
		if parameter == oid.T_bytea {
			return append([]byte{}, value...), nil
		}
	case driver.Valuer:
		if encoded := binaryArray(parameter, value); encoded != nil {
			return encoded, nil
		}
		return value.Value()
	}
	return value, nil
}

// binaryArray is nil for a NULL array, and for one that only its text can turn into the parameter's type.
func binaryArray(parameter oid.Oid, array driver.Valuer) []byte {
	switch array := array.(type) {
	case pq.Int64Array:
		if parameter == oid.T__int8 {
			return pack(oid.T_int8, array, func(int64) int { return 8 }, appendInteger)
		}
	case pq.BoolArray:
		if parameter == oid.T__bool {
			return pack(oid.T_bool, array, func(bool) int { return 1 }, appendBoolean)
		}
	case pq.StringArray:
		if element, textual := textElements[parameter]; textual {
			return pack(element, array, func(text string) int { return len(text) }, func(to []byte, text string) []byte { return append(to, text...) })
		}
	case pq.ByteaArray:
		if parameter == oid.T__bytea {
			return pack(oid.T_bytea, array, func(b []byte) int { return len(b) }, func(to, b []byte) []byte { return append(to, b...) })
		}
	case UUIDArray:
		if parameter == oid.T__uuid {
			return pack(oid.T_uuid, array, unlessNil[uuid.UUID](16), func(to []byte, id *uuid.UUID) []byte { return append(to, id[:]...) })
		}
	case TimeArray:
		if parameter == oid.T__timestamptz {
			return pack(oid.T_timestamptz, array, unlessNil[time.Time](8), func(to []byte, t *time.Time) []byte {
				return appendInteger(to, t.Round(time.Microsecond).UnixMicro()-postgresEpoch)
			})
		}
	}
	return nil
}

// textElements are the array types whose elements' binary form is their text.
var textElements = map[oid.Oid]oid.Oid{oid.T__text: oid.T_text, oid.T__json: oid.T_json}

// pack writes an array of one dimension. An element whose size is below zero is NULL.
func pack[V any](element oid.Oid, values []V, size func(V) int, add func([]byte, V) []byte) []byte {
	if values == nil {
		return nil
	}
	const dimensions, firstIndex, wordBytes = 1, 1, 4
	header := [...]uint32{dimensions, 0, uint32(element), uint32(len(values)), firstIndex}
	total := wordBytes * (len(header) + len(values))
	for _, value := range values {
		total += max(0, size(value))
	}
	packed := make([]byte, 0, total)
	for _, word := range header {
		packed = binary.BigEndian.AppendUint32(packed, word)
	}
	for _, value := range values {
		if length := size(value); length < 0 {
			packed = binary.BigEndian.AppendUint32(packed, nullLength)
		} else {
			packed = add(binary.BigEndian.AppendUint32(packed, uint32(length)), value)
		}
	}
	return packed
}

func unlessNil[V any](size int) func(*V) int {
	return func(value *V) int {
		if value == nil {
			return -1
		}
		return size
	}
}

func appendInteger(to []byte, n int64) []byte { return binary.BigEndian.AppendUint64(to, uint64(n)) }

func appendBoolean(to []byte, yes bool) []byte {
	if yes {
		return append(to, 1)
	}
	return append(to, 0)
}
