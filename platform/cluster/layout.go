package cluster

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

// DefaultDataDir is the system's state directory for root, and the user's own data directory for anyone else.
func DefaultDataDir() string {
	home, _ := os.UserHomeDir()
	return defaultDataDir(runtime.GOOS, isRoot(), home, os.Getenv("XDG_DATA_HOME"))
}

func defaultDataDir(system string, root bool, home, xdgDataHome string) string {
	switch {
	case root && system == "darwin":
		return "/Library/Application Support/potluck"
	case !root && filepath.IsAbs(xdgDataHome):
		return filepath.Join(xdgDataHome, "potluck")
	case root || home == "":
		return "/var/lib/potluck"
	case system == "darwin":
		return filepath.Join(home, "Library", "Application Support", "potluck")
	default:
		return filepath.Join(home, ".local", "share", "potluck")
	}
}

// layout names the files under the data directory.
type layout struct {
	root string
}

const clusterFolder = "postgres"

func (l layout) cluster() string { return filepath.Join(l.root, clusterFolder) }
func (l layout) staging() string { return filepath.Join(l.root, "postgres.new") }
func (l layout) log() string     { return filepath.Join(l.root, "postgres.log") }
func (l layout) pidFile() string { return filepath.Join(l.cluster(), "postmaster.pid") }

func (l layout) lock(name lockName) string {
	return filepath.Join(l.root, ".postgres-"+string(name)+".lock")
}

func makeLayout(dataDir string) (layout, error) {
	root, err := filepath.Abs(dataDir)
	if err != nil {
		return layout{}, err
	}
	mode := fs.FileMode(0o700)
	if isRoot() && !hasDescriptorPaths() {
		// PostgreSQL's account has to pass through by name.
		mode = 0o711
	}
	return layout{root: root}, os.MkdirAll(root, mode)
}

// openFile opens or creates a private file. One that root creates goes to the data directory's owner, so that a
// command run with sudo does not lock the service's own account out.
func (l layout) openFile(path string, flags int) (*os.File, error) {
	file, err := os.OpenFile(path, flags|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return os.OpenFile(path, flags|syscall.O_NOFOLLOW, 0)
	}
	if err != nil || !isRoot() {
		return file, err
	}
	owner, err := ownerOf(l.root)
	if err == nil {
		err = file.Chown(owner.user, owner.group)
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}
