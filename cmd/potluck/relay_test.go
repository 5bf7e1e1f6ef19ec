package main

import (
	"bytes"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"testing"
)

// relay is the network between the servers and one PostgreSQL.
type relay struct {
	net.Listener
	socket string
	// traps each take the answer to one COMMIT: the function runs, and the connection is cut unanswered.
	traps chan func()

	mutex   sync.Mutex
	open    map[net.Conn]bool
	severed bool
}

func newRelay(t *testing.T, socket string) *relay {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	r := &relay{Listener: listener, socket: socket, traps: make(chan func()), open: map[net.Conn]bool{}}
	t.Cleanup(func() {
		_ = listener.Close()
		r.sever()
	})
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go r.carry(client)
		}
	}()
	return r
}

func (r *relay) port() string {
	_, port, _ := net.SplitHostPort(r.Addr().String())
	return port
}

func (r *relay) carry(client net.Conn) {
	defer client.Close()
	r.mutex.Lock()
	admitted := !r.severed
	r.open[client] = true
	r.mutex.Unlock()
	if !admitted {
		return
	}
	database, err := net.Dial("unix", r.socket)
	if err != nil {
		return
	}
	defer database.Close()
	var committing atomic.Bool
	go func() {
		defer database.Close()
		_, _ = io.Copy(filter(func(query []byte) (int, error) {
			committing.Store(bytes.HasSuffix(query, []byte("COMMIT\x00")))
			return database.Write(query)
		}), client)
	}()
	_, _ = io.Copy(filter(func(answer []byte) (int, error) {
		if committing.Load() && r.springTrap() {
			return 0, io.ErrClosedPipe
		}
		return client.Write(answer)
	}), database)
}

type filter func([]byte) (int, error)

func (f filter) Write(data []byte) (int, error) { return f(data) }

func (r *relay) springTrap() bool {
	select {
	case trap := <-r.traps:
		trap()
		return true
	default:
		return false
	}
}

// atCommit does something at the worst moment: a transaction has committed, and its server does not know.
func (r *relay) atCommit(do func()) {
	done := make(chan struct{})
	r.traps <- func() {
		defer close(done)
		do()
	}
	<-done
}

// sever cuts every connection, and turns new ones away until mend.
func (r *relay) sever() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.severed = true
	for connection := range r.open {
		_ = connection.Close()
	}
	clear(r.open)
}

func (r *relay) mend() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.severed = false
}
