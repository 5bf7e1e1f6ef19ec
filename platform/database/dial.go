package database

import (
	"context"
	"net"
	"time"
)

// longestSilence is how long a server that has vanished without closing its connections is waited
// for. The kernels ask and answer, so a slow query is never taken for silence.
const longestSilence = 10 * time.Second

type dialer struct{ net.Dialer }

func newDialer() *dialer {
	const probes = 5
	return &dialer{net.Dialer{
		KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: longestSilence / 2, Interval: longestSilence / 2 / probes, Count: probes},
		Control:         boundUnacknowledged,
	}}
}

// DialTimeout completes pq.Dialer.
func (d *dialer) DialTimeout(network, address string, timeout time.Duration) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	return d.DialContext(ctx, network, address)
}
