package cluster

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"unicode/utf8"
)

const (
	// No TCP port is opened. The number is only part of the socket's name.
	port       = "5432"
	socketName = ".s.PGSQL." + port
	// macOS has the shorter limit of the two systems.
	maxSocketPathBytes = 103
)

var errNotListening = errors.New("PostgreSQL is not listening")

// socket is this process's way to the Unix socket in the cluster's folder.
type socket struct {
	folder  string
	release func() error
}

// reachSocket uses the folder's own name when clients can, and a short alias otherwise.
func reachSocket(l layout) (socket, error) {
	switch {
	case isUsableHost(l.cluster()):
		return socket{folder: l.cluster(), release: func() error { return nil }}, nil
	case hasDescriptorPaths():
		return aliasByDescriptor(l)
	default:
		return aliasByLink(l)
	}
}

// isUsableHost refuses a comma because clients read it as a list of hosts.
func isUsableHost(folder string) bool {
	fits := len(filepath.Join(folder, socketName)) <= maxSocketPathBytes
	return fits && utf8.ValidString(folder) && !strings.Contains(folder, ",")
}

// aliasByDescriptor names this process by number, not as "self", so that its children can use the URL too.
func aliasByDescriptor(l layout) (socket, error) {
	process, err := os.Readlink("/proc/self")
	if err != nil {
		return socket{}, err
	}
	root, err := os.Open(l.root)
	if err != nil {
		return socket{}, err
	}
	return socket{folder: fmt.Sprintf("/proc/%s/fd/%d/%s", process, root.Fd(), clusterFolder), release: root.Close}, nil
}

func aliasByLink(l layout) (socket, error) {
	// Not TMPDIR, which on macOS is itself half the limit.
	parent, err := os.MkdirTemp("/tmp", "potluck-socket-")
	if err != nil {
		return socket{}, fmt.Errorf("%s is too long for a Unix socket; choose a shorter --data: %w", l.root, err)
	}
	alias := socket{folder: filepath.Join(parent, clusterFolder), release: func() error { return os.RemoveAll(parent) }}
	if err := os.Symlink(l.cluster(), alias.folder); err != nil {
		return socket{}, errors.Join(err, alias.release())
	}
	return alias, nil
}

func (s socket) url(role, database string) string {
	// libpq does not read a plus sign as a space.
	host := strings.ReplaceAll(url.QueryEscape(s.folder), "+", "%20")
	return fmt.Sprintf("postgres://%s@/%s?host=%s&port=%s&sslmode=disable", role, database, host, port)
}

// dial reaches the postmaster. Only it holds the listening socket, so errNotListening means there is none to talk to.
func (s socket) dial(ctx context.Context) (*net.UnixConn, error) {
	var dialer net.Dialer
	connection, err := dialer.DialContext(ctx, "unix", filepath.Join(s.folder, socketName))
	if errors.Is(err, syscall.ECONNREFUSED) || errors.Is(err, syscall.ENOENT) || errors.Is(err, syscall.ENOTDIR) {
		return nil, errNotListening
	}
	if err != nil {
		return nil, err
	}
	return connection.(*net.UnixConn), nil
}

// isSilent is false in case of doubt, such as a full backlog, since silence is grounds for a restart.
func (s socket) isSilent(ctx context.Context) bool {
	connection, err := s.dial(ctx)
	if err == nil {
		_ = connection.Close()
	}
	return errors.Is(err, errNotListening)
}
