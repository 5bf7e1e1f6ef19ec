package secret

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/durable"
)

// ErrNoKey says that neither the settings nor the data directory has a server key.
var ErrNoKey = errors.New("this database was set up with a server key that is not here: " +
	"use the same --data as before, copy that file, or set POTLUCK_SERVER_KEY")

// Load returns the server key: the configured one if there is one, otherwise the one in dataDir,
// which is made on first use. A key other than the one the database was set up with is refused,
// since it would turn away every API key and write secrets that other nodes cannot read.
func Load(ctx context.Context, db *sqlx.DB, configured, dataDir string) (*Key, error) {
	return database.TransactValue(ctx, db, func(tx *sqlx.Tx) (*Key, error) {
		if err := database.Lock(ctx, tx, "server key"); err != nil {
			return nil, err
		}
		key, err := Find(ctx, tx, configured, dataDir)
		if errors.Is(err, ErrNoKey) {
			key, err = create(ctx, tx, dataDir, err)
		}
		if err != nil {
			return nil, err
		}
		_, err = tx.ExecContext(ctx, `INSERT INTO platform.server_key (fingerprint) VALUES ($1) ON CONFLICT DO NOTHING`, key.fingerprint())
		return key, err
	})
}

// Find is Load for a command that must change nothing. It may fail with ErrNoKey.
func Find(ctx context.Context, q database.Querier, configured, dataDir string) (*Key, error) {
	key, source, err := Read(configured, dataDir)
	if err != nil {
		return nil, err
	}
	expected, err := storedFingerprint(ctx, q)
	if err == nil && expected != nil && !bytes.Equal(key.fingerprint(), expected) {
		err = fmt.Errorf("%s is not the server key that this database was set up with", source)
	}
	return key, err
}

// Read returns the key that is configured or else in dataDir, and says which. It may fail with ErrNoKey.
func Read(configured, dataDir string) (key *Key, source string, err error) {
	text, source := []byte(configured), "the server_key setting"
	if configured == "" {
		source = Path(dataDir)
		text, err = os.ReadFile(source)
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = ErrNoKey
	}
	if err == nil {
		key, err = ParseKey(string(text))
	}
	if err != nil {
		return nil, source, fmt.Errorf("%s: %w", source, err)
	}
	return key, source, nil
}

// Path is the file under dataDir that holds the key.
func Path(dataDir string) string { return filepath.Join(dataDir, "server.key") }

// Save writes the key under dataDir, unless one is there.
func (k *Key) Save(dataDir string) error {
	if err := os.MkdirAll(dataDir, 0o700); err != nil {
		return err
	}
	return durable.Create(Path(dataDir), func(file io.Writer) error {
		_, err := fmt.Fprintln(file, k.Reveal())
		return err
	})
}

// Reveal returns the key as ParseKey reads it.
func (k *Key) Reveal() string { return hex.EncodeToString(k.root) }

// IsOf reports whether the database was set up with the key.
func (k *Key) IsOf(ctx context.Context, q database.Querier) (bool, error) {
	stored, err := storedFingerprint(ctx, q)
	return bytes.Equal(stored, k.fingerprint()), err
}

func (k *Key) fingerprint() []byte { return k.Hash("fingerprint", "") }

func storedFingerprint(ctx context.Context, q database.Querier) (stored []byte, err error) {
	err = q.GetContext(ctx, &stored, `SELECT (SELECT fingerprint FROM platform.server_key)`)
	return stored, err
}

// create makes the first key of a database, and fails with missing if it has had one.
func create(ctx context.Context, tx *sqlx.Tx, dataDir string, missing error) (*Key, error) {
	stored, err := storedFingerprint(ctx, tx)
	if err != nil {
		return nil, err
	}
	if stored != nil {
		return nil, missing
	}
	key, err := ParseKey(GenerateKey())
	if err != nil {
		return nil, err
	}
	return key, key.Save(dataDir)
}
