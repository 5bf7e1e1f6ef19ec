package outbound_test

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strconv"
	"strings"
	"testing"
	"time"

	"potluck/platform/outbound"
)

var patient = outbound.Limits{Timeout: time.Minute}

func localClient() *outbound.Client {
	return outbound.New([]netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")})
}

func serve(t *testing.T, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

// offLimits starts a server on a loopback address, and fails the test if anything connects to it.
func offLimits(t *testing.T, host string) string {
	listener, err := net.Listen("tcp", host+":0")
	if err != nil {
		t.Skipf("this system has no %s: %v", host, err)
	}
	server := &httptest.Server{Listener: listener, Config: &http.Server{
		Handler:   http.NotFoundHandler(),
		ConnState: func(net.Conn, http.ConnState) { t.Error("a refused address was connected to") },
	}}
	server.Start()
	t.Cleanup(server.Close)
	return server.URL
}

func TestAnswerComesBackWholeWhateverItsStatus(t *testing.T) {
	url := serve(t, func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		user, _, _ := r.BasicAuth()
		w.Header().Set("Retry-After", "7")
		w.WriteHeader(http.StatusConflict)
		fmt.Fprint(w, r.Method, " ", user, " ", r.URL.RawQuery, " ", r.Header.Get("Signature"), " ", string(body))
	})
	response, err := localClient().Do(t.Context(), outbound.Request{
		Method: http.MethodPost, URL: strings.Replace(url, "//", "//shop:pass@", 1) + "?a=1",
		Header: http.Header{"Signature": {"v1"}}, Body: []byte("paid"),
	}, patient)
	if err != nil || response.Status != http.StatusConflict || response.Header.Get("Retry-After") != "7" ||
		string(response.Body) != "POST shop a=1 v1 paid" {
		t.Errorf("got %d %v %q, %v", response.Status, response.Header, response.Body, err)
	}
}

func TestLoopbackIsRefusedByAddressAndByName(t *testing.T) {
	url := offLimits(t, "127.0.0.1")
	for _, url := range []string{url, strings.Replace(url, "127.0.0.1", "localhost", 1)} {
		if _, err := outbound.New(nil).Do(t.Context(), outbound.Request{URL: url}, patient); !errors.Is(err, outbound.ErrForbiddenAddress) {
			t.Errorf("%s: %v", url, err)
		}
	}
}

func TestRedirectToARefusedAddressIsNotDialed(t *testing.T) {
	url := serve(t, http.RedirectHandler(offLimits(t, "127.0.0.2"), http.StatusFound).ServeHTTP)
	if _, err := localClient().Do(t.Context(), outbound.Request{URL: url}, patient); !errors.Is(err, outbound.ErrForbiddenAddress) {
		t.Error(err)
	}
}

func TestRedirectsAreBoundedAndCarryNoReferer(t *testing.T) {
	url := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Referer() != "" {
			t.Errorf("sent the referer %s", r.Referer())
		}
		if left, _ := strconv.Atoi(r.FormValue("left")); left > 0 {
			http.Redirect(w, r, "/?left="+strconv.Itoa(left-1), http.StatusFound)
		}
	})
	for query, want := range map[string]error{"?left=5": nil, "?left=6": outbound.ErrRedirect} {
		if _, err := localClient().Do(t.Context(), outbound.Request{URL: url + query}, patient); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", query, err, want)
		}
	}
}

func TestPostIsRedirectedOnlyWithItsBody(t *testing.T) {
	echo := serve(t, func(w http.ResponseWriter, r *http.Request) { _, _ = io.Copy(w, r.Body) })
	for status, want := range map[int]string{http.StatusTemporaryRedirect: "200 paid", http.StatusFound: "302 "} {
		url := serve(t, http.RedirectHandler(echo, status).ServeHTTP)
		response, err := localClient().Do(t.Context(), outbound.Request{Method: http.MethodPost, URL: url, Body: []byte("paid")}, patient)
		if got := fmt.Sprintf("%d %s", response.Status, response.Body); err != nil || got != want {
			t.Errorf("after a %d: got %q, %v", status, got, err)
		}
	}
}

func TestBodyLimitCountsDecompressedBytes(t *testing.T) {
	url := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		compressor := gzip.NewWriter(w)
		_, _ = compressor.Write(make([]byte, 5000))
		_ = compressor.Close()
	})
	for limit, want := range map[int64]error{5000: nil, 4999: outbound.ErrTooLarge} {
		response, err := localClient().Do(t.Context(), outbound.Request{URL: url}, outbound.Limits{Timeout: time.Minute, BodyBytes: limit})
		if !errors.Is(err, want) || response.Status != http.StatusOK {
			t.Errorf("limit %d: status %d, %v", limit, response.Status, err)
		}
	}
}

func TestStalledBodyEndsWithTheTimeoutOrTheCaller(t *testing.T) {
	request := outbound.Request{URL: serve(t, func(w http.ResponseWriter, r *http.Request) {
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	})}
	if _, err := localClient().Do(t.Context(), request, outbound.Limits{Timeout: 100 * time.Millisecond}); !errors.Is(err, outbound.ErrTimeout) {
		t.Errorf("timed out: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := localClient().Do(ctx, request, patient); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func TestErrorsNameTheCauseAndKeepTheURLSecret(t *testing.T) {
	untrusted := httptest.NewUnstartedServer(http.NotFoundHandler())
	untrusted.Config.ErrorLog = log.New(io.Discard, "", 0)
	untrusted.StartTLS()
	t.Cleanup(untrusted.Close)
	hangsUp := serve(t, func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	brokenRedirect := serve(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Location", "/%zz?"+r.URL.RawQuery)
		w.WriteHeader(http.StatusFound)
	})
	for url, want := range map[string]string{
		untrusted.URL:    "certificate",
		hangsUp:          "closed the connection",
		brokenRedirect:   "no valid HTTP answer",
		hangsUp + "/%zz": "well formed",
		strings.Replace(hangsUp, "http", "https", 1): "plain http",
	} {
		request := outbound.Request{URL: strings.Replace(url, "//", "//secret:secret@", 1) + "?key=secret"}
		_, err := localClient().Do(t.Context(), request, patient)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(fmt.Sprintf("%#v", err), "secret") {
			t.Errorf("%s: got %v, want %q", url, err, want)
		}
	}
}
