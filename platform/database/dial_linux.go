package database

import (
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// boundUnacknowledged covers what keep-alive probes do not: silence after a query has been sent,
// which Linux would otherwise bear for a quarter of an hour.
func boundUnacknowledged(network, _ string, socket syscall.RawConn) error {
	if !strings.HasPrefix(network, "tcp") {
		return nil
	}
	return socket.Control(func(descriptor uintptr) {
		// A sandbox that lacks the option still gets a working connection.
		_ = unix.SetsockoptInt(int(descriptor), unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT, int(longestSilence.Milliseconds()))
	})
}
