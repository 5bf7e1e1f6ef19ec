package cluster

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// Lines of postmaster.pid.
const (
	pidLine     = 0
	segmentLine = 6
	statusLine  = 7
)

func (l layout) isStopping() bool {
	return l.pidFileLine(statusLine) == "stopping"
}

// isMemoryAttached finds a server that was started by hand, and so holds no lock of ours, by the shared memory
// segment that it records in postmaster.pid.
func (l layout) isMemoryAttached() bool {
	var key, recorded int
	if _, err := fmt.Sscan(l.pidFileLine(segmentLine), &key, &recorded); err != nil {
		return false
	}
	if current, err := unix.SysvShmGet(key, 0, 0); err != nil || current != recorded {
		return false
	}
	var segment unix.SysvShmDesc
	_, err := unix.SysvShmCtl(recorded, unix.IPC_STAT, &segment)
	return err == nil && segment.Nattch > 0
}

func (l layout) pidFileLine(index int) string {
	content, _ := os.ReadFile(l.pidFile())
	if lines := strings.Split(string(content), "\n"); index < len(lines) {
		return strings.TrimSpace(lines[index])
	}
	return ""
}
