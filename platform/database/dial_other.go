//go:build !linux

package database

import "syscall"

func boundUnacknowledged(string, string, syscall.RawConn) error { return nil }
