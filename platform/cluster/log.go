package cluster

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
)

const (
	maxLogBytes     = 16 << 20
	maxExcerptBytes = 2 << 10
)

// logExcerpt is the part of PostgreSQL's log that one program has written.
type logExcerpt struct {
	path        string
	offsetBytes int64
}

func (l layout) openLog() (*os.File, logExcerpt, error) {
	if err := l.rotateLog(); err != nil {
		return nil, logExcerpt{}, err
	}
	file, err := l.openFile(l.log(), os.O_WRONLY|os.O_APPEND)
	if err != nil {
		return nil, logExcerpt{}, err
	}
	end, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, logExcerpt{}, errors.Join(err, file.Close())
	}
	return file, logExcerpt{path: l.log(), offsetBytes: end}, nil
}

// rotateLog copies and truncates, because PostgreSQL keeps the file open.
func (l layout) rotateLog() error {
	info, err := os.Stat(l.log())
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil || info.Size() < maxLogBytes {
		return err
	}
	current, err := l.openFile(l.log(), os.O_RDWR)
	if err != nil {
		return err
	}
	defer func() { _ = current.Close() }()
	previous, err := l.openFile(l.log()+".1", os.O_WRONLY|os.O_TRUNC)
	if err != nil {
		return err
	}
	_, err = io.Copy(previous, current)
	// Truncate even if the copy failed: on a full disk the database needs the room more than the log does.
	return errors.Join(err, previous.Close(), current.Truncate(0))
}

func (e logExcerpt) tail() string {
	content, err := os.ReadFile(e.path)
	if err != nil {
		return err.Error()
	}
	content = content[min(e.offsetBytes, int64(len(content))):]
	content = content[max(0, len(content)-maxExcerptBytes):]
	return strings.TrimSpace(string(content))
}

func (e logExcerpt) explain(failure string, cause error) error {
	return fmt.Errorf("%s: %w\n%s ends:\n%s", failure, cause, e.path, e.tail())
}
