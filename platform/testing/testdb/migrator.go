package testdb

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"fmt"
	"io/fs"
	"sync"

	"github.com/peterldowns/pgtestdb"

	"potluck/migrations"
	"potluck/platform/database"
)

// migrator builds the template from which each test's database is copied.
type migrator struct{}

var migrationsHash = sync.OnceValues(func() (string, error) { return hashFiles(migrations.Files) })

// Hash names the template, so that a server kept between runs gets a new one when a migration changes.
func (migrator) Hash() (string, error) {
	return migrationsHash()
}

func (migrator) Migrate(ctx context.Context, _ *sql.DB, template pgtestdb.Config) error {
	return database.Migrate(ctx, template.URL())
}

func hashFiles(files fs.FS) (string, error) {
	names, err := fs.Glob(files, "*.sql")
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	for _, name := range names {
		content, err := fs.ReadFile(files, name)
		if err != nil {
			return "", err
		}
		_, _ = fmt.Fprintf(hash, "%s %x\n", name, sha256.Sum256(content))
	}
	return hex.EncodeToString(hash.Sum(nil)), nil
}
