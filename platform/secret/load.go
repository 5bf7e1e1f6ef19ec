package secret

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
)

const keyFileName = "server.key"

// Load returns the server key: the configured one if there is one, otherwise the one in dataDir,
// which is made on first use. A key other than the one the database was set up with is refused,
// since it would turn away every API key and write secrets that other nodes cannot read.
func Load(ctx context.Context, db *sqlx.DB, configured, dataDir string) (*Key, error) {
	return database.TransactValue(ctx, db, func(tx *sqlx.Tx) (*Key, error) {
		if err := database.Lock(ctx, tx, "server key"); err != nil {
			return nil, err
		}
		var expected []byte
		err := tx.GetContext(ctx, &expected, `SELECT fingerprint FROM platform.server_key`)
		firstUse := errors.Is(err, sql.ErrNoRows)
		if err != nil && !firstUse {
			return nil, err
		}
		key, source, err := find(configured, filepath.Join(dataDir, keyFileName), firstUse)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", source, err)
		}
		fingerprint := key.Hash("fingerprint", "")
		if firstUse {
			_, err = tx.ExecContext(ctx, `INSERT INTO platform.server_key (fingerprint) VALUES ($1)`, fingerprint)
		} else if !bytes.Equal(fingerprint, expected) {
			err = fmt.Errorf("%s is not the server key that this database was set up with", source)
		}
		return key, err
	})
}

func find(configured, path string, create bool) (key *Key, source string, err error) {
	if configured != "" {
		key, err = ParseKey(configured)
		return key, "the server_key setting", err
	}
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		if !create {
			return nil, path, errors.New("this database was set up with a server key that is not here: " +
				"use the same --data as before, copy that file, or set POTLUCK_SERVER_KEY")
		}
		text = []byte(GenerateKey() + "\n")
		err = writeDurably(path, text)
	}
	if err != nil {
		return nil, path, err
	}
	key, err = ParseKey(string(text))
	return key, path, err
}

// writeDurably leaves the whole file or none, even after a power cut.
func writeDurably(path string, content []byte) error {
	folder := filepath.Dir(path)
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	file, err := os.CreateTemp(folder, keyFileName+".*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(content)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := os.Link(file.Name(), path); err != nil {
		return err
	}
	directory, err := os.Open(folder)
	if err != nil {
		return err
	}
	return errors.Join(directory.Sync(), directory.Close())
}
