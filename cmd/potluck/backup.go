package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/spf13/cobra"

	"potluck/platform/backup"
	"potluck/platform/database"
	"potluck/platform/durable"
	"potluck/platform/secret"
)

// standardStream is the file name that stands for standard input or output.
const standardStream = "-"

func backupCommand(e *environment) *cobra.Command {
	return &cobra.Command{
		Use: "backup FILE", Short: "Copy the database and the server key to a file, or with - to standard output", Args: arguments(1, 1),
		RunE: e.withDatabaseAsItIs(func(ctx context.Context, arguments []string) error { return e.backUp(ctx, arguments[0]) }),
	}
}

func (e *environment) backUp(ctx context.Context, path string) error {
	version, err := database.VersionOf(ctx, e.db)
	if err != nil {
		return err
	}
	if version.Schema == 0 {
		return errors.New("there is nothing to back up in this database: check --data and --database-url")
	}
	key, err := secret.Find(ctx, e.db, e.settings.ServerKey, e.settings.DataDir)
	if err != nil {
		return err
	}
	var rows int64
	write := func(out io.Writer) (err error) {
		rows, err = backup.Write(ctx, e.db, key, out)
		return err
	}
	if path == standardStream {
		return writeUnlessTerminal(write)
	}
	if err := refuseOtherFile(path); err != nil {
		return err
	}
	if err := durable.Replace(path, write); err != nil {
		return err
	}
	fmt.Printf("Wrote %d rows to %s. It holds the server key, so keep it as safe as that.\n", rows, path)
	return nil
}

func writeUnlessTerminal(write func(io.Writer) error) error {
	if out, err := os.Stdout.Stat(); err == nil && out.Mode()&fs.ModeCharDevice != 0 {
		return errors.New("a backup is not text: name a file, or send it down a pipe")
	}
	return write(os.Stdout)
}

// refuseOtherFile lets a backup replace only an earlier one, or an empty file.
func refuseOtherFile(path string) error {
	found, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case !found.Mode().IsRegular():
		return fmt.Errorf("%s is not a regular file: name one, or - for standard output", path)
	case found.Size() == 0:
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if _, err := backup.Open(file); err != nil {
		return fmt.Errorf("%s exists and is not a backup: choose another name", path)
	}
	return nil
}

func restoreCommand(e *environment) *cobra.Command {
	return &cobra.Command{
		Use: "restore FILE", Short: "Fill an empty database from a backup, or with - from standard input", Args: arguments(1, 1),
		RunE: func(command *cobra.Command, arguments []string) (err error) {
			file := os.Stdin
			if arguments[0] != standardStream {
				if file, err = os.Open(arguments[0]); err != nil {
					return err
				}
				defer file.Close()
			}
			// The file comes first, since a wrong one should fail before a cluster is made for it.
			source, err := backup.Open(file)
			if err != nil {
				return fmt.Errorf("%s: %w", file.Name(), err)
			}
			return e.withDatabaseAsItIs(func(ctx context.Context, _ []string) error { return e.restore(ctx, source) })(command, arguments)
		},
	}
}

func (e *environment) restore(ctx context.Context, source *backup.Reader) error {
	rows, err := source.Restore(ctx, backup.Target{
		DB: e.db, URL: e.settings.DatabaseURL, DataDir: e.settings.DataDir, ServerKey: e.settings.ServerKey,
	})
	if err == nil {
		fmt.Printf("Restored %d rows and the server key, as they stood at %s.\n", rows, source.TakenAt.Format(time.RFC3339))
	}
	return err
}
