package app_test

import (
	"database/sql"
	"math"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"potluck/platform/database"
	"potluck/platform/testing/testdb"
)

func TestArgumentsReachTheDatabaseUnchanged(t *testing.T) {
	t.Parallel()
	db, err := database.Open(t.Context(), testdb.EmptyURL(t), 1)
	must(t, err)
	defer db.Close()
	id := uuid.MustParse("01234567-89ab-7def-8123-456789abcdef")
	times := database.TimeArray{
		new(time.Date(2026, 3, 29, 1, 30, 0, 123456789, time.FixedZone("", 3600))), nil,
		new(time.Date(1969, 12, 31, 23, 59, 59, 999999000, time.UTC)), new(time.Date(9999, 12, 31, 0, 0, 0, 0, time.UTC)),
	}
	for _, c := range []struct {
		as       string
		argument any
		literal  string
	}{
		{"bigint[]", pq.Int64Array{math.MinInt64, -1, 0, math.MaxInt64}, `'{-9223372036854775808,-1,0,9223372036854775807}'`},
		{"bigint[]", pq.Int64Array{}, `'{}'`},
		{"bigint[]", pq.Int64Array(nil), `NULL`},
		{"int[]", pq.Int64Array{-7, 7}, `'{-7,7}'`},
		{"boolean[]", pq.BoolArray{true, false}, `'{t,f}'`},
		{"text[]", pq.StringArray{"", "NULL", `a"b\c,{d}`, "żółć 🎁"}, `ARRAY['', 'NULL', 'a"b\c,{d}', 'żółć 🎁']`},
		{"json[]", pq.StringArray{`{"a": "\""}`}, `ARRAY['{"a": "\""}']`},
		{"jsonb[]", pq.StringArray{`{"a":1}`}, `ARRAY['{"a": 1}']`},
		{"uuid[]", pq.StringArray{id.String()}, `'{` + id.String() + `}'`},
		{"uuid[]", database.UUIDArray{nil, &id}, `'{NULL,` + id.String() + `}'`},
		{"text[]", database.UUIDArray{nil, &id}, `'{NULL,` + id.String() + `}'`},
		{"bytea[]", pq.ByteaArray{{0, '\\', 255}, {}}, `ARRAY['\x005cff', '\x']`},
		{"timestamptz[]", times, `'{2026-03-29 00:30:00.123457Z,NULL,1969-12-31 23:59:59.999999Z,9999-12-31 00:00Z}'`},
		{"date[]", times, `'{2026-03-29,NULL,1969-12-31,9999-12-31}'`},
		{"bytea", []byte{0, '\\', 255}, `'\x005cff'`},
		{"bytea", []byte{}, `'\x'`},
		{"bytea", []byte(nil), `NULL`},
		{"bytea", `\x41`, `'\x5c783431'`},
		{"bytea", "", `'\x'`},
		{"jsonb", []byte(`{"a":1}`), `'{"a": 1}'`},
		{"bigint", []byte("12345678"), `12345678`},
	} {
		var got, want sql.NullString
		must(t, db.Get(&want, `SELECT (`+c.literal+`)::`+c.as+`::text`))
		if err := db.Get(&got, `SELECT $1::`+c.as+`::text`, c.argument); err != nil || got != want {
			t.Errorf("%v as %s became %v, not %v: %v", c.argument, c.as, got, want, err)
		}
	}

	for _, text := range []string{"a\x00b", "\xff"} {
		if _, err := db.Exec(`SELECT $1::text[]`, pq.StringArray{text}); !database.IsBadValue(err) {
			t.Errorf("%q gave %v", text, err)
		}
	}
	if _, err := db.Exec(`SELECT $1::json[]`, pq.StringArray{"{"}); !database.IsBadValue(err) {
		t.Errorf("half an object gave %v", err)
	}
}
