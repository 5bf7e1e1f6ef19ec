// Package outbound is the one way to call a URL that a partner supplied.
// It keeps such calls out of the operator's own network, and bounds their time and size.
//
//	client := outbound.New(allowedRanges)
//	response, err := client.Do(ctx,
//		outbound.Request{Method: http.MethodPost, URL: hook, Header: header, Body: payload},
//		outbound.Limits{Timeout: 5 * time.Second, BodyBytes: 64 << 10})
//
// URLs carry secrets, so no error holds any part of one. Errors are faults that are safe to log and to show.
package outbound

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"maps"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"time"
)

// The limits of a call that sets none.
const (
	DefaultTimeout   = 10 * time.Second
	DefaultBodyBytes = 1 << 20
)

const (
	mostHeaderBytes = 64 << 10
	// A dial and a handshake outlive the call that started them, so they need a bound of their own.
	connectTimeout = 30 * time.Second
)

// Request is what to send. An empty Method means GET.
type Request struct {
	Method string
	URL    string
	Header http.Header
	Body   []byte
}

// Limits bound one call. A zero field means its default.
type Limits struct {
	// Timeout covers the whole call, from the name lookup through every redirect to the body's last byte.
	Timeout time.Duration
	// BodyBytes is the largest response body, counted after decompression.
	BodyBytes int64
}

// Response is a whole answer, with nothing left to close.
type Response struct {
	Status int
	Header http.Header
	Body   []byte
}

// Client makes guarded requests. It is safe for concurrent use, and reuses connections.
type Client struct {
	guard guard
	http  *http.Client
}

// New returns a client that reaches public addresses and those in allowed.
func New(allowed []netip.Prefix) *Client {
	guard := guard{allowed: slices.Clone(allowed)}
	dialer := &net.Dialer{Timeout: connectTimeout, Control: guard.control}
	transport := &http.Transport{
		Proxy:                  nil, // A proxy would dial on our behalf, where the guard cannot see.
		DialContext:            dialer.DialContext,
		ForceAttemptHTTP2:      true,
		TLSHandshakeTimeout:    connectTimeout,
		MaxResponseHeaderBytes: mostHeaderBytes,
		MaxIdleConns:           100,
		MaxIdleConnsPerHost:    8,
		IdleConnTimeout:        30 * time.Second,
	}
	return &Client{guard: guard, http: &http.Client{Transport: transport, CheckRedirect: checkRedirect}}
}

// Do sends the request and returns the answer, whatever its status.
//
// It follows up to five redirects. One that would turn a POST into a GET is returned instead, so that a hook never
// counts as delivered without its body. With [ErrTooLarge] the response still has its status and header.
func (c *Client) Do(ctx context.Context, request Request, limits Limits) (Response, error) {
	ctx, cancel := context.WithTimeout(ctx, cmp.Or(limits.Timeout, DefaultTimeout))
	defer cancel()
	prepared, err := prepare(ctx, request)
	if err != nil {
		return Response{}, err
	}
	answer, err := c.http.Do(prepared)
	if err != nil {
		return Response{}, explain(ctx, err)
	}
	defer func() { _ = answer.Body.Close() }()
	body, err := readBody(ctx, answer.Body, cmp.Or(limits.BodyBytes, DefaultBodyBytes))
	return Response{Status: answer.StatusCode, Header: answer.Header, Body: body}, err
}

func prepare(ctx context.Context, request Request) (*http.Request, error) {
	target, err := parseURL(request.URL)
	if err != nil {
		return nil, err
	}
	prepared, err := http.NewRequestWithContext(ctx, request.Method, target.String(), bytes.NewReader(request.Body))
	if err != nil {
		return nil, ErrInvalidURL.Saying("The request's method or URL is not valid.")
	}
	prepared.Header.Set("User-Agent", "Potluck")
	maps.Copy(prepared.Header, request.Header)
	return prepared, nil
}

func readBody(ctx context.Context, body io.Reader, mostBytes int64) ([]byte, error) {
	content, err := io.ReadAll(io.LimitReader(body, mostBytes+1))
	if err != nil {
		return nil, explain(ctx, err)
	}
	if int64(len(content)) > mostBytes {
		return nil, ErrTooLarge.Saying("The server's answer is larger than %d bytes.", mostBytes)
	}
	return content, nil
}
