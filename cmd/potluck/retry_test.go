package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"potluck/platform/testing/apitest"
)

// retrier is what a careful client puts around its calls: it sends each to any node, again and
// again with the same Idempotency-Key, until one answers. Now and then it hangs up at once.
type retrier struct {
	nodes       [2]atomic.Pointer[string]
	hangUpOneIn int

	mutex  sync.Mutex
	random *rand.Rand

	answered, unanswered, unavailable, replayed atomic.Int64
}

func (r *retrier) String() string {
	return fmt.Sprintf("%d calls answered, %d of them with a replay, after %d tries with no answer and %d with 503",
		r.answered.Load(), r.replayed.Load(), r.unanswered.Load(), r.unavailable.Load())
}

func (r *retrier) ServeHTTP(w http.ResponseWriter, call *http.Request) {
	const giveUpAfter, pause = 3 * time.Minute, 150 * time.Millisecond
	body, _ := io.ReadAll(call.Body)
	for started := time.Now(); time.Since(started) < giveUpAfter; time.Sleep(pause) {
		switch response, err := r.try(call, body, 3*time.Second+time.Since(started)); {
		case err != nil:
			r.unanswered.Add(1)
		case response.Status == http.StatusServiceUnavailable && response.Header.Get("Retry-After") != "":
			r.unavailable.Add(1)
		default:
			r.answered.Add(1)
			if response.Header.Get("Idempotent-Replayed") != "" {
				r.replayed.Add(1)
			}
			w.Header()["Location"] = response.Header["Location"]
			w.WriteHeader(response.Status)
			_, _ = io.WriteString(w, response.Body)
			return
		}
	}
	http.Error(w, "no node ever answered", http.StatusGatewayTimeout)
}

func (r *retrier) try(call *http.Request, body []byte, patience time.Duration) (*apitest.Response, error) {
	r.mutex.Lock()
	node := *r.nodes[r.random.IntN(len(r.nodes))].Load()
	if r.random.IntN(r.hangUpOneIn) == 0 {
		patience = time.Duration(r.random.IntN(8000)) * time.Microsecond
	}
	r.mutex.Unlock()
	ctx, cancel := context.WithTimeout(call.Context(), patience)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, call.Method, node+call.RequestURI, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header = call.Header
	response, err := direct.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	return &apitest.Response{Status: response.StatusCode, Header: response.Header, Body: string(content)}, err
}
