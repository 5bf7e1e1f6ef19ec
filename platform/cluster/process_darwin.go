package cluster

import (
	"net"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
)

func hasDescriptorPaths() bool { return false }

// postmasterPID can trust the file, since the connection shows that its writer is alive.
func postmasterPID(l layout, _ *net.UnixConn) (int, error) {
	return strconv.Atoi(l.pidFileLine(pidLine))
}

// killOrphans ends the PostgreSQL processes that inherited the lock file, and so touches no other cluster's.
func killOrphans(lockPath string) {
	output, _ := exec.Command("/usr/sbin/lsof",
		"-t", "-a", "-c", "postgres", "-c", "initdb", "-d", aliveDescriptor, "--", lockPath).Output()
	for field := range strings.FieldsSeq(string(output)) {
		if pid, err := strconv.Atoi(field); err == nil && pid > 0 {
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
	}
}
