package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"potluck/platform/partner"
	"potluck/platform/secret"
)

var transport = &http.Transport{}

// caller talks to the rig's server as one partner. It may be used from any goroutine.
type caller struct {
	Name, Key string

	cookie string
	id     partner.ID
	rig    *rig
}

// addPartner passes flags on to potluck partner add.
func (r *rig) addPartner(ctx context.Context, name string, flags ...string) (*caller, error) {
	key, err := r.potluck.AddPartner(ctx, name, flags...)
	if err != nil {
		return nil, err
	}
	c := &caller{Name: name, Key: key, rig: r}
	return c, r.db.GetContext(ctx, &c.id, `SELECT id FROM platform.partners WHERE name = $1`, name)
}

// signIn adds an admin, whose session the caller's load then carries.
func (c *caller) signIn(ctx context.Context) error {
	printed, err := c.rig.potluck.Run(ctx, "admin", "add", "owner@example.com")
	if err != nil {
		return err
	}
	link, err := url.Parse(strings.TrimSpace(printed))
	if err != nil {
		return err
	}
	password := secret.Token()
	form := url.Values{"password": {password}, "again": {password}}.Encode()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.rig.server.URL+link.Path, strings.NewReader(form))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	response, err := transport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if c.cookie, _, _ = strings.Cut(response.Header.Get("Set-Cookie"), ";"); c.cookie == "" {
		return fmt.Errorf("signing in to the console: %s", response.Status)
	}
	return nil
}

func (c *caller) get(ctx context.Context, path string, answer io.Writer) error {
	return c.send(ctx, http.MethodGet, path, nil, answer)
}

func (c *caller) post(ctx context.Context, path string, body []byte, answer io.Writer) error {
	return c.send(ctx, http.MethodPost, path, body, answer)
}

// send has the key for every API that takes it in a header, and gives each POST a new Idempotency-Key. Anything but success is an error.
func (c *caller) send(ctx context.Context, method, path string, body []byte, answer io.Writer) error {
	request, err := http.NewRequestWithContext(ctx, method, c.rig.server.URL+path, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.SetBasicAuth(c.Name, c.Key)
	request.Header.Set("OSDI-API-Token", c.Key)
	if method == http.MethodPost {
		request.Header.Set("Content-Type", "application/json")
		request.Header.Set("Idempotency-Key", secret.Token())
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if err := copyAnswer(answer, response); err != nil {
		return fmt.Errorf("%s %s: %w", method, path, err)
	}
	return nil
}

func copyAnswer(answer io.Writer, response *http.Response) error {
	if response.StatusCode >= http.StatusMultipleChoices {
		reason, _ := io.ReadAll(response.Body) // The status is reported either way.
		return fmt.Errorf("%s: %.300s", response.Status, reason)
	}
	_, err := io.Copy(answer, response.Body)
	return err
}

// find sends a request, a POST if it has a body, and returns what the pattern's group matches in the answer.
func (c *caller) find(ctx context.Context, path, body, pattern string) (found []string, err error) {
	method := http.MethodPost
	if body == "" {
		method = http.MethodGet
	}
	var answer strings.Builder
	if err := c.send(ctx, method, path, []byte(body), &answer); err != nil {
		return nil, err
	}
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(answer.String(), -1) {
		found = append(found, match[1])
	}
	if found == nil {
		return nil, fmt.Errorf("%s: nothing in the answer matches %s", path, pattern)
	}
	return found, nil
}
