package apitest

import (
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"potluck/platform/partner"
	"potluck/platform/secret"
)

// Credential puts a partner's key on a request.
type Credential func(request *http.Request, name, key string)

// Basic sends the key as HTTP Basic credentials.
func Basic(request *http.Request, name, key string) { request.SetBasicAuth(name, key) }

// Bearer sends the key as a bearer token.
func Bearer(request *http.Request, _, key string) { request.Header.Set("Authorization", "Bearer "+key) }

// InHeader sends the key in the named header.
func InHeader(header string) Credential {
	return func(request *http.Request, _, key string) { request.Header.Set(header, key) }
}

// InQuery sends the key as the named query parameter.
func InQuery(parameter string) Credential {
	return func(request *http.Request, _, key string) {
		request.URL.RawQuery = strings.TrimPrefix(request.URL.RawQuery+"&"+parameter+"="+url.QueryEscape(key), "&")
	}
}

var transport = &http.Transport{MaxIdleConnsPerHost: 64}

// Client calls a server as one partner. It follows no redirect. Requests may be sent from any goroutine.
type Client struct {
	Server    *Server
	Name, Key string

	t            testing.TB
	id           partner.ID
	credential   Credential
	header       http.Header
	expectFaults *bool
}

// In returns the client for use in a subtest.
func (c *Client) In(t testing.TB) *Client { return c.changed(func(c *Client) { c.t = t }) }

// Using returns a client that sends its key in another way.
func (c *Client) Using(credential Credential) *Client {
	return c.changed(func(c *Client) { c.credential = credential })
}

// Anonymous returns a client that sends no key.
func (c *Client) Anonymous() *Client { return c.Using(nil) }

// WithKey returns a client that sends another key.
func (c *Client) WithKey(key string) *Client { return c.changed(func(c *Client) { c.Key = key }) }

// WithHeader returns a client that sends a header. An empty value removes one that it would send.
func (c *Client) WithHeader(name, value string) *Client {
	return c.changed(func(c *Client) { c.header.Set(name, value) })
}

func (c *Client) changed(change func(*Client)) *Client {
	other := *c
	other.header = http.Header{}
	maps.Copy(other.header, c.header)
	change(&other)
	return &other
}

// Get sends a GET to a path or to one of the server's own URLs.
func (c *Client) Get(target string) *Response {
	c.t.Helper()
	return c.Send(http.MethodGet, target, "")
}

// Post sends a POST, under a new Idempotency-Key unless WithHeader chose otherwise.
func (c *Client) Post(target, body string) *Response {
	c.t.Helper()
	return c.Send(http.MethodPost, target, body)
}

// Send sends any request. The body's media type is JSON, XML or a form, as its first character suggests.
func (c *Client) Send(method, target, body string) *Response {
	c.t.Helper()
	response := &Response{t: c.t, request: method + " " + target}
	request, err := c.request(method, target, body)
	if err == nil {
		err = response.receive(request)
	}
	if err == nil {
		err = c.Server.validate(request, response)
	}
	if err != nil {
		c.t.Errorf("%s: %v", response.request, err)
	}
	return response
}

func (c *Client) request(method, target, body string) (*http.Request, error) {
	request, err := http.NewRequest(method, c.Server.URL+strings.TrimPrefix(target, c.Server.URL), strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	switch start := strings.TrimSpace(body); {
	case start == "":
	case start[0] == '{' || start[0] == '[':
		request.Header.Set("Content-Type", "application/json")
	case start[0] == '<':
		request.Header.Set("Content-Type", "text/xml")
	default:
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	if method == http.MethodPost {
		request.Header.Set("Idempotency-Key", secret.Token())
	}
	if c.credential != nil {
		c.credential(request, c.Name, c.Key)
	}
	maps.Copy(request.Header, c.header)
	maps.DeleteFunc(request.Header, func(_ string, values []string) bool { return values[0] == "" })
	return request, nil
}

func (r *Response) receive(request *http.Request) error {
	answer, err := transport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer answer.Body.Close()
	body, err := io.ReadAll(answer.Body)
	r.Status, r.Header, r.Body = answer.StatusCode, answer.Header, string(body)
	return err
}
