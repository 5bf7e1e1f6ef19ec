package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"

	"potluck/platform/partner"
	"potluck/platform/secret"
)

const mostConnections = 64

var transport = &http.Transport{MaxIdleConnsPerHost: mostConnections}

// caller talks to the rig's server as one partner. It may be used from any goroutine.
type caller struct {
	Name, Key string

	id  partner.ID
	rig *rig
}

// addPartner passes flags on to potluck partner add.
func (r *rig) addPartner(ctx context.Context, name string, flags ...string) (*caller, error) {
	output, err := r.potluck(ctx, append([]string{"partner", "add", name, "--json"}, flags...)...)
	if err != nil {
		return nil, err
	}
	c := &caller{rig: r}
	if err := json.Unmarshal(output, c); err != nil {
		return nil, err
	}
	return c, r.db.GetContext(ctx, &c.id, `SELECT id FROM platform.partners WHERE name = $1`, name)
}

func (c *caller) get(ctx context.Context, path string, answer io.Writer) error {
	return c.send(ctx, http.MethodGet, path, nil, answer)
}

func (c *caller) post(ctx context.Context, path string, body []byte, answer io.Writer) error {
	return c.send(ctx, http.MethodPost, path, body, answer)
}

// send uses Basic credentials, and gives each POST a new Idempotency-Key. Anything but success is an error.
func (c *caller) send(ctx context.Context, method, path string, body []byte, answer io.Writer) error {
	request, err := http.NewRequestWithContext(ctx, method, c.rig.url+path, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.SetBasicAuth(c.Name, c.Key)
	if method == http.MethodPost {
		request.Header.Set("Content-Type", "application/json")
		request.Header.Set("Idempotency-Key", secret.Token())
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode >= http.StatusMultipleChoices {
		reason, _ := io.ReadAll(response.Body) // The status is reported either way.
		return fmt.Errorf("%s %s: %s: %.300s", method, path, response.Status, reason)
	}
	_, err = io.Copy(answer, response.Body)
	return err
}
