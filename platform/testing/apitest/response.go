package apitest

import (
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tidwall/gjson"
)

// Response is a whole answer. Its Status is 0 if none came.
type Response struct {
	Status int
	Header http.Header
	Body   string

	t       testing.TB
	request string
}

// Want ends the test unless the answer has the status and its body contains each of the texts.
func (r *Response) Want(status int, texts ...string) *Response {
	r.t.Helper()
	if r.Status != status {
		r.t.Fatalf("%s: status %d, want %d\n%.2000s", r.request, r.Status, status, r.Body)
	}
	for _, text := range texts {
		if !strings.Contains(r.Body, text) {
			r.t.Fatalf("%s: the body lacks %q\n%.4000s", r.request, text, r.Body)
		}
	}
	return r
}

// Has fails the test unless the JSON body's fields have the values: path, value, path, value and so on.
func (r *Response) Has(pathsAndValues ...string) *Response {
	r.t.Helper()
	for i := 0; i < len(pathsAndValues); i += 2 {
		if path, want := pathsAndValues[i], pathsAndValues[i+1]; r.Field(path) != want {
			r.t.Errorf("%s: %s is %q, want %q\n%.2000s", r.request, path, r.Field(path), want, r.Body)
		}
	}
	return r
}

// Field returns the text of the JSON value at a gjson path, such as "cards.0.code" or "cards.#".
// It is "null" for a null, and ends the test if nothing is there.
func (r *Response) Field(path string) string {
	r.t.Helper()
	value := r.JSON(path)
	switch {
	case !value.Exists():
		r.t.Fatalf("%s: the body has no %s\n%.2000s", r.request, path, r.Body)
	case value.Type != gjson.String && value.Raw != "":
		return value.Raw
	}
	return value.String()
}

// JSON returns the value at a gjson path, which may not exist.
func (r *Response) JSON(path string) gjson.Result { return gjson.Get(r.Body, path) }

// Race sends count requests at once and returns how many got each status.
func Race(count int, send func(i int) *Response) map[int]int {
	var (
		group    sync.WaitGroup
		mutex    sync.Mutex
		start    = make(chan struct{})
		statuses = map[int]int{}
	)
	for i := range count {
		group.Go(func() {
			<-start
			response := send(i)
			mutex.Lock()
			defer mutex.Unlock()
			statuses[response.Status]++
		})
	}
	close(start)
	group.Wait()
	return statuses
}

// Eventually waits for what a job will bring about, and ends the test if it never does.
func Eventually(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(25 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
