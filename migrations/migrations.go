// Package migrations holds the database schema as numbered SQL files, each named for its owner.
// A released file is never edited: a change to the schema is a new file.
package migrations

import "embed"

// Files is every migration.
//
//go:embed *.sql
var Files embed.FS
