// Package durable writes files that only their owner can read, whole or not at all, even if the power fails.
package durable

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// Create writes a file that must not exist yet.
func Create(path string, write func(io.Writer) error) error { return put(path, write, os.Link) }

// Replace writes a file in place of any that is there.
func Replace(path string, write func(io.Writer) error) error { return put(path, write, os.Rename) }

func put(path string, write func(io.Writer) error, name func(from, to string) error) error {
	folder := filepath.Dir(path)
	file, err := os.CreateTemp(folder, filepath.Base(path)+".*.part")
	if err != nil {
		return fmt.Errorf("write %s: %w", path, errors.Unwrap(err))
	}
	defer os.Remove(file.Name())
	if err := errors.Join(write(file), file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := name(file.Name(), path); err != nil {
		return err
	}
	directory, err := os.Open(folder)
	if err != nil {
		return err
	}
	return errors.Join(directory.Sync(), directory.Close())
}
