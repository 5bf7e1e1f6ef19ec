package server

import (
	"crypto/tls"
	"os"
	"sync"
	"time"
)

// certificate follows its files, so that a renewal needs no restart.
type certificate struct {
	chainPath, keyPath string

	mutex    sync.Mutex
	loaded   *tls.Certificate
	modified time.Time
}

// current keeps the certificate it has while the files are missing or do not match, as they do
// not in the middle of a renewal.
func (c *certificate) current(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if err := c.load(); c.loaded == nil {
		return nil, err
	}
	return c.loaded, nil
}

func (c *certificate) load() error {
	file, err := os.Stat(c.chainPath)
	if err != nil || (c.loaded != nil && file.ModTime().Equal(c.modified)) {
		return err
	}
	pair, err := tls.LoadX509KeyPair(c.chainPath, c.keyPath)
	if err == nil {
		c.loaded, c.modified = &pair, file.ModTime()
	}
	return err
}
