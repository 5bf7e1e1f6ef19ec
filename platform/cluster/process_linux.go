package cluster

import (
	"errors"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
)

// hasDescriptorPaths reports whether an open directory can be named by its descriptor.
func hasDescriptorPaths() bool {
	_, err := os.Stat("/proc/self/fd")
	return err == nil
}

// postmasterPID asks the kernel, whose answer holds in this process's namespace. That of postmaster.pid may not.
func postmasterPID(_ layout, connection *net.UnixConn) (int, error) {
	raw, err := connection.SyscallConn()
	if err != nil {
		return 0, err
	}
	var peer *syscall.Ucred
	var peerErr error
	err = raw.Control(func(descriptor uintptr) {
		peer, peerErr = syscall.GetsockoptUcred(int(descriptor), syscall.SOL_SOCKET, syscall.SO_PEERCRED)
	})
	if err := errors.Join(err, peerErr); err != nil {
		return 0, err
	}
	return int(peer.Pid), nil
}

// killOrphans ends the PostgreSQL processes that inherited the lock file, and so touches no other cluster's.
func killOrphans(lockPath string) {
	lockFile, err := os.Stat(lockPath)
	if err != nil {
		return
	}
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err == nil && isHeir(filepath.Join("/proc", entry.Name()), lockFile) {
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
	}
}

func isHeir(process string, lockFile os.FileInfo) bool {
	name, _ := os.ReadFile(filepath.Join(process, "comm"))
	if program := strings.TrimSpace(string(name)); program != "postgres" && program != "initdb" {
		return false
	}
	inherited, err := os.Stat(filepath.Join(process, "fd", aliveDescriptor))
	return err == nil && os.SameFile(inherited, lockFile)
}
