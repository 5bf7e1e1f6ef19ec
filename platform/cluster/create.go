package cluster

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
)

// noCluster stands for the major version of a cluster that has yet to be created.
const noCluster = 0

// characterLocales are tried in turn, so that lower() and ILIKE know letters beyond ASCII wherever the system can.
// Ordering stays with the C locale, whose indexes no upgrade of the system's library can invalidate.
var characterLocales = []string{"C.UTF-8", "en_US.UTF-8", "UTF-8", "C"}

var errUnknownLocale = errors.New("the system lacks the locale")

func (l layout) majorVersion() (int, error) {
	content, err := os.ReadFile(filepath.Join(l.cluster(), "PG_VERSION"))
	if errors.Is(err, fs.ErrNotExist) {
		if entries, _ := os.ReadDir(l.cluster()); len(entries) > 0 {
			return 0, fmt.Errorf("%s is not a PostgreSQL cluster (it has no PG_VERSION): "+
				"move it away, or choose another directory with --data", l.cluster())
		}
		return noCluster, nil
	}
	if err != nil {
		return 0, err
	}
	version := strings.TrimSpace(string(content))
	major, err := strconv.Atoi(version)
	if err != nil || major < oldestMajor {
		return 0, fmt.Errorf("%s was made by PostgreSQL %q, and Potluck needs %d or later: upgrade it with pg_upgrade",
			l.cluster(), version, oldestMajor)
	}
	return major, nil
}

// create builds the cluster aside and renames it into place, so that one exists whole or not at all.
func (c *Cluster) create(ctx context.Context, tools toolchain) error {
	c.report("Creating the database in %s", c.layout.cluster())
	defer func() { _ = os.RemoveAll(c.layout.staging()) }()
	var err error
	for _, locale := range characterLocales {
		if err = c.initialize(ctx, tools, locale); !errors.Is(err, errUnknownLocale) {
			break
		}
	}
	if err != nil {
		return err
	}
	if err := appendTuning(c.layout.staging()); err != nil {
		return err
	}
	// Unlike os.Rename, this replaces an empty directory.
	if err := syscall.Rename(c.layout.staging(), c.layout.cluster()); err != nil {
		return fmt.Errorf("move the new cluster to %s: %w", c.layout.cluster(), err)
	}
	return syncFolder(c.layout.root)
}

func (c *Cluster) initialize(ctx context.Context, tools toolchain, locale string) error {
	staging := c.layout.staging()
	if err := makeEmptyFolder(staging, tools.account); err != nil {
		return err
	}
	initdb, err := c.launch(ctx, tools, staging, "initdb", initdbArguments(locale, c.options.Throwaway)...)
	if err != nil {
		return err
	}
	select {
	case <-ctx.Done():
		_ = syscall.Kill(-initdb.process.Pid, syscall.SIGKILL)
		return errors.Join(ctx.Err(), <-initdb.exited)
	case err = <-initdb.exited:
	}
	if err == nil {
		return nil
	}
	if strings.Contains(initdb.log.tail(), "invalid locale name") {
		err = errUnknownLocale
	}
	return initdb.log.explain("initdb could not create the database", err)
}

func makeEmptyFolder(folder string, owner account) error {
	if err := os.RemoveAll(folder); err != nil {
		return err
	}
	if err := os.Mkdir(folder, 0o700); err != nil {
		return err
	}
	return owner.claim(folder)
}

func syncFolder(folder string) error {
	directory, err := os.Open(folder)
	if err != nil {
		return err
	}
	return errors.Join(directory.Sync(), directory.Close())
}
