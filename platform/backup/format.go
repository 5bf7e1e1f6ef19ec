// Package backup copies the whole database, with the server key, to a file and back.
//
// The file is gzipped JSON, one value a line: a Manifest, and then for each of its tables the rows,
// as arrays of PostgreSQL's text forms, and a null. It holds no schema, since the migrations make
// that again. So it needs no client programs, and opens in any later Potluck on any PostgreSQL.
package backup

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/lib/pq"

	"potluck/platform/database"
)

const format = "potluck backup 1"

// Manifest says what a backup holds. Its JSON is a stored format.
type Manifest struct {
	Format    string           `json:"format"`
	TakenAt   time.Time        `json:"taken_at"`
	Version   database.Version `json:"version"`
	ServerKey string           `json:"server_key"`
	Tables    []table          `json:"tables"`
	Sequences []sequence       `json:"sequences"`
}

type table struct {
	Schema  string         `json:"schema"`
	Name    string         `json:"name"`
	Columns pq.StringArray `json:"columns"`
}

func (t table) String() string {
	return pq.QuoteIdentifier(t.Schema) + "." + pq.QuoteIdentifier(t.Name)
}

type sequence struct {
	Name string `json:"name"`
	Last int64  `json:"last"`
}

// Reader is a backup whose manifest has been read.
type Reader struct {
	Manifest
	lines *bufio.Reader
}

var errNotBackup = errors.New("it is not a backup that this Potluck can read")

// Open reads a backup's manifest.
func Open(in io.Reader) (*Reader, error) {
	unzipped, err := gzip.NewReader(in)
	if err != nil {
		return nil, errNotBackup
	}
	r := &Reader{lines: bufio.NewReader(unzipped)}
	if err := next(r, &r.Manifest); err != nil || r.Format != format {
		return nil, errNotBackup
	}
	return r, nil
}

func next[T any](r *Reader, value *T) error {
	line, err := r.lines.ReadBytes('\n')
	if err == nil {
		err = json.Unmarshal(line, value)
	}
	return damaged(err)
}

// row reads the next row of the table that the reader is in, or nil after its last. A nil text is a NULL.
func (r *Reader) row(t table) (texts []*string, err error) {
	if err = next(r, &texts); err == nil && texts != nil && len(texts) != len(t.Columns) {
		err = damaged(fmt.Errorf("a row has %d values for %d columns", len(texts), len(t.Columns)))
	}
	return texts, err
}

// finish reads to the end, which is where gzip compares its checksum.
func (r *Reader) finish() error {
	_, err := r.lines.ReadByte()
	switch {
	case errors.Is(err, io.EOF):
		return nil
	case err == nil:
		err = errors.New("it goes on after its last table")
	}
	return damaged(err)
}

func damaged(cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("the backup is damaged or cut short: %w", cause)
}
