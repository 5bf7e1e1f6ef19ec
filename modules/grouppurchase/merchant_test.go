package grouppurchase_test

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"sync"
	"testing"

	"github.com/tidwall/gjson"

	"potluck/platform/testing/apitest"
)

const (
	merchantAuth = "0123456789abcdef0123456789ABCDEF"

	pullPath         = "/pbg_api_v1.1/purchases/cabin-1/show"
	availabilityPath = "/pbg_api_v1.1/purchases/cabin-1/availability"
	pushPath         = "/pbg_api_v1.1/purchases/update"
	acknowledged     = `{"result": true}`
)

// merchant is a merchant's own server. A path with no answer set gets 503.
type merchant struct {
	*httptest.Server
	mutex   sync.Mutex
	answers map[string]string
	calls   []hookCall
}

type hookCall struct {
	path   string
	query  url.Values
	body   gjson.Result
	answer string
}

// newMerchant returns the server, and a partner whose hooks lead to it.
func newMerchant(t *testing.T, settings ...string) (*merchant, *apitest.Client) {
	t.Helper()
	m := &merchant{answers: map[string]string{pushPath: acknowledged}}
	m.Server = httptest.NewServer(m)
	shop := suite.Partner(t, append(settings, "grouppurchase.hook_url="+m.URL+"/", "grouppurchase.merchant_auth="+merchantAuth)...)
	t.Cleanup(func() {
		_, _ = shop.Server.Partners.Configure(context.Background(), shop.Partner().ID, map[string]string{"grouppurchase.hook_url": ""})
		m.Close()
	})
	return m, shop
}

func (m *merchant) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	m.mutex.Lock()
	defer m.mutex.Unlock()
	answer := m.answers[r.URL.Path]
	m.calls = append(m.calls, hookCall{r.URL.Path, r.URL.Query(), gjson.ParseBytes(body), answer})
	if answer == "" {
		w.WriteHeader(http.StatusServiceUnavailable)
	}
	_, _ = io.WriteString(w, answer)
}

func (m *merchant) answer(path, body string) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.answers[path] = body
}

func (m *merchant) callsTo(path string) []hookCall {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return slices.DeleteFunc(slices.Clone(m.calls), func(call hookCall) bool { return call.path != path })
}

// heard waits until the merchant has acknowledged so many events, and returns each as "status/people".
func (m *merchant) heard(t *testing.T, count int) (events []string) {
	t.Helper()
	apitest.Eventually(t, "the merchant has its events", func() bool {
		events = nil
		for _, call := range m.callsTo(pushPath) {
			for _, event := range call.body.Get("events").Array() {
				if call.answer == acknowledged {
					events = append(events, event.Get("status").String()+"/"+event.Get("num_people").String())
				}
			}
		}
		return len(events) >= count
	})
	return events
}
