package cluster

import (
	"context"
	"errors"
	"fmt"
	"os"
	"syscall"
	"time"
)

type lockName string

const (
	gateLock     lockName = "gate"
	usersLock    lockName = "users"
	aliveLock    lockName = "alive"
	downloadLock lockName = "download"
)

type lockMode int

const (
	shared    lockMode = syscall.LOCK_SH
	exclusive lockMode = syscall.LOCK_EX
)

const pollInterval = 20 * time.Millisecond

var errLocked = errors.New("held by another process")

// lock is a flock. It belongs to the open file, so two locks exclude each other within one process too.
type lock struct {
	file *os.File
}

func (l layout) tryLock(name lockName, mode lockMode) (*lock, error) {
	file, err := l.openFile(l.lock(name), os.O_RDWR)
	if errors.Is(err, os.ErrPermission) {
		return nil, fmt.Errorf("run Potluck as the owner of %s, or choose another directory with --data: %w", l.root, err)
	}
	if err != nil {
		return nil, err
	}
	if err := syscall.Flock(int(file.Fd()), int(mode)|syscall.LOCK_NB); err != nil {
		_ = file.Close()
		if errors.Is(err, syscall.EWOULDBLOCK) {
			err = errLocked
		}
		return nil, fmt.Errorf("lock %s: %w", file.Name(), err)
	}
	return &lock{file: file}, nil
}

// waitForLock polls, because a blocking flock cannot be cancelled.
func (l layout) waitForLock(ctx context.Context, name lockName, mode lockMode) (*lock, error) {
	for {
		held, err := l.tryLock(name, mode)
		if !errors.Is(err, errLocked) {
			return held, err
		}
		if cause := pause(ctx, pollInterval); cause != nil {
			return nil, fmt.Errorf("%w: %w", err, cause)
		}
	}
}

func (l layout) isLocked(name lockName) (bool, error) {
	held, err := l.tryLock(name, exclusive)
	if errors.Is(err, errLocked) {
		return true, nil
	}
	if err != nil {
		return false, err
	}
	held.release()
	return false, nil
}

// release unlocks before it closes: a child that another goroutine has forked shares the file until it executes.
func (l *lock) release() {
	_ = syscall.Flock(int(l.file.Fd()), syscall.LOCK_UN)
	_ = l.file.Close()
}

// bequeath leaves the lock to the child that has inherited its file.
func (l *lock) bequeath() {
	_ = l.file.Close()
}

func pause(ctx context.Context, duration time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(duration):
		return nil
	}
}
