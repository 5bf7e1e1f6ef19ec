package config

import (
	"errors"
	"fmt"
	"net/url"
	"strings"

	"potluck/platform/money"
)

// fewestConnections leaves room for requests beside the job queue and the ledger's writers.
const fewestConnections = 4

// Check refuses settings that cannot work, and puts the public URL in the form that links are made from.
func (c *Config) Check() error {
	c.PublicURL = strings.TrimRight(c.PublicURL, "/")
	public, err := url.Parse(c.PublicURL)
	switch {
	case c.PublicURL != "" && (err != nil || public.Host == "" ||
		(c.PublicURL != "http://"+public.Host && c.PublicURL != "https://"+public.Host)):
		return fmt.Errorf("public_url: %q must be a scheme and a host, such as https://pay.example.com", c.PublicURL)
	case c.DataDir == "":
		return errors.New("data: a directory is required")
	case c.DatabaseConnections < fewestConnections:
		return fmt.Errorf("database_connections: must be at least %d", fewestConnections)
	case min(c.DatabaseWait, c.Limits.ClientTimeout) <= 0:
		return errors.New("database_wait and client_timeout: each must be above zero, such as 5s")
	case (c.TLSCert == "") != (c.TLSKey == ""):
		return errors.New("tls_cert and tls_key: give both or neither")
	}
	return c.Limits.check()
}

func (l Limits) check() error {
	switch {
	case min(l.BodyBytes, l.BatchBytes, int64(l.BatchItems), int64(l.Nesting)) < 1:
		return errors.New("max_body_bytes, max_batch_bytes, max_batch_items and max_nesting: each must be at least 1")
	case l.AmountMinor < 1 || l.AmountMinor > money.MaxMinor:
		return fmt.Errorf("max_amount: must be from 1 to %d", money.MaxMinor)
	case min(l.FailuresPerMinute, l.PublicPostsPerMinute, l.KeyRequestsPerSecond) < 0:
		return errors.New("failures_per_minute, public_posts_per_minute and key_requests_per_second: none can be negative")
	}
	return nil
}
