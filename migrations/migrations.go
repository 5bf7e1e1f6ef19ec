// Package migrations holds the database schema as numbered SQL files, each named for its owner.
// A released file is never edited: a change to the schema is a new file.
package migrations

import (
	"embed"
	"regexp"
	"strconv"
	"strings"
)

// Files is every migration.
//
//go:embed *.sql
var Files embed.FS

var createSchema = regexp.MustCompile(`(?m)^CREATE SCHEMA (\w+)`)

// Latest is the number of the last migration.
func Latest() int64 {
	files, _ := Files.ReadDir(".") // Embedded files are always there, and come sorted.
	digits, _, _ := strings.Cut(files[len(files)-1].Name(), "_")
	number, _ := strconv.ParseInt(digits, 10, 64) // Goose refuses a name without a number.
	return number
}

// Schemas are the PostgreSQL schemas that the migrations create, and so all that a backup holds.
func Schemas() (schemas []string) {
	files, _ := Files.ReadDir(".") // As above.
	for _, file := range files {
		content, _ := Files.ReadFile(file.Name())
		for _, match := range createSchema.FindAllSubmatch(content, -1) {
			schemas = append(schemas, string(match[1]))
		}
	}
	return schemas
}
