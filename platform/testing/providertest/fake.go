package providertest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"potluck/platform/partner"
	"potluck/platform/payments"
	"potluck/platform/testing/apitest"
)

const day = 24 * time.Hour

// Real are the providers that have a fake.
var Real = []string{payments.Stripe, payments.PayPal, payments.Amazon}

// object is a JSON object.
type object = map[string]any

// request is what a fake was sent, and the checkout that its path names, if any.
type request struct {
	*http.Request
	body []byte
	*Checkout
}

func (r request) field(path string) string { return gjson.GetBytes(r.body, path).String() }

type answer struct {
	status int
	body   object
}

type route func(request) answer

// dialect is one provider's wire format.
type dialect interface {
	settings() map[string]string
	// routes have a {checkout} wherever an id in the path leads to one.
	routes() map[string]route
	// admit checks the credentials, and returns the idempotency key.
	admit(request) (key string, ok bool)
	failure(status int, code string) answer
	// arrive finds or makes the checkout that a payment's page leads to.
	arrive(page *apitest.Response) *Checkout
	// notice is a signed webhook.
	notice(c *Checkout, about Topic) (header map[string]string, body string)
}

// Fake is one partner's account at a provider.
type Fake struct {
	// Shop is the live partner, whose base URL is the fake's.
	Shop         *apitest.Client
	HoldLifetime time.Duration

	t         *testing.T
	name, url string
	dialect   dialect
	mutex     sync.Mutex
	ahead     time.Duration
	checkouts []*Checkout
	replays   map[string]replay
	mishaps   map[*Mishap]bool
	seen      []Exchange
	payouts   []refund
	slow      bool
}

type replay struct {
	asked string
	answer
}

// Exchange is a request that a fake was sent, and its answer.
type Exchange struct {
	Request      *http.Request
	Body, Answer []byte
	Status       int
}

// New starts a provider's fake and adds a live partner that is connected to it.
func New(t *testing.T, server *apitest.Server, name string) *Fake {
	f, settings := Listen(t, name)
	f.Shop = server.Add(t, partner.Draft{Settings: settings})
	return f
}

// Listen starts a provider's fake with no Shop, and returns the settings that connect a partner to it.
func Listen(t *testing.T, name string) (f *Fake, settings map[string]string) {
	f = &Fake{t: t, name: name, replays: map[string]replay{}, mishaps: map[*Mishap]bool{}}
	f.dialect = map[string]dialect{payments.Stripe: stripe{f}, payments.PayPal: paypal{f}, payments.Amazon: amazon{f}}[name]
	f.HoldLifetime = HoldLifetimes[name]
	mux := http.NewServeMux()
	for pattern, handle := range f.dialect.routes() {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) { f.serve(w, r, handle) })
	}
	mux.HandleFunc("GET /signing.pem", serveCertificate)
	listener := httptest.NewServer(mux)
	t.Cleanup(listener.Close)
	f.url = listener.URL
	settings = f.dialect.settings()
	settings[name+".base_url"] = f.url
	return f, settings
}

// HoldLifetimes say how long each provider keeps a hold.
var HoldLifetimes = map[string]time.Duration{payments.Stripe: 7 * day, payments.PayPal: 29 * day, payments.Amazon: 30 * day}

func (f *Fake) now() time.Time { return time.Now().Add(f.ahead).UTC() }

func (f *Fake) locked(work func()) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	work()
}

func (f *Fake) serve(w http.ResponseWriter, r *http.Request, handle route) {
	body, _ := io.ReadAll(r.Body) // A request that was cut short fails its checks.
	r.Body = io.NopCloser(bytes.NewReader(body))
	f.mutex.Lock()
	defer f.mutex.Unlock()
	mishap := f.mishapFor(r)
	var reply answer
	if mishap.Status != 0 {
		reply = f.dialect.failure(mishap.Status, mishap.Code)
	} else {
		reply = f.answer(request{r, body, f.find(r.PathValue("checkout"))}, handle)
	}
	var encoded []byte
	if reply.body != nil {
		encoded, _ = json.Marshal(reply.body) // It holds only texts and numbers.
	}
	f.seen = append(f.seen, Exchange{r, body, encoded, reply.status})
	if mishap.Stall {
		f.mutex.Unlock()
		<-r.Context().Done()
		f.mutex.Lock()
	}
	if mishap.HangUp || mishap.Stall {
		panic(http.ErrAbortHandler)
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(reply.status)
	_, _ = w.Write(encoded)
}

func (f *Fake) answer(r request, handle route) answer {
	key, admitted := f.dialect.admit(r)
	earlier, repeated := f.replays[key]
	asked := r.URL.Path + string(r.body)
	switch {
	case !admitted:
		return f.dialect.failure(http.StatusUnauthorized, "")
	case repeated && earlier.asked != asked:
		f.t.Errorf("the key of %s was used again for %s", earlier.asked, asked)
		return f.dialect.failure(http.StatusBadRequest, "")
	case repeated:
		return earlier.answer
	case r.PathValue("checkout") != "" && r.Checkout == nil:
		return f.dialect.failure(http.StatusNotFound, "")
	}
	reply := handle(r)
	if key != "" && reply.status < http.StatusBadRequest {
		f.replays[key] = replay{asked, reply}
	}
	return reply
}

// find takes any id of a checkout's, since each ends with the checkout's own.
func (f *Fake) find(id string) *Checkout {
	for _, c := range f.checkouts {
		if c.age(); strings.HasSuffix(id, c.ID) && !c.forgotten {
			return c
		}
	}
	return nil
}

// Mishap is something that goes wrong with the requests whose method and path match a pattern.
type Mishap struct {
	Pattern string
	// Status and Code are answered in place of acting.
	Status int
	Code   string
	// HangUp acts, and then drops the connection.
	HangUp bool
	// Stall acts, and then says nothing until the caller gives up.
	Stall bool
	Once  bool
}

// Suffer makes a mishap happen until mend is called.
func (f *Fake) Suffer(mishap Mishap) (mend func()) {
	f.locked(func() { f.mishaps[&mishap] = true })
	return func() { f.locked(func() { delete(f.mishaps, &mishap) }) }
}

func (f *Fake) mishapFor(r *http.Request) Mishap {
	for mishap := range f.mishaps {
		if regexp.MustCompile(mishap.Pattern).MatchString(r.Method + " " + r.URL.Path) {
			maps.DeleteFunc(f.mishaps, func(other *Mishap, _ bool) bool { return other == mishap && other.Once })
			return *mishap
		}
	}
	return Mishap{}
}

// ForgetKeys drops the idempotency keys, as time would. Amazon Pay never does.
func (f *Fake) ForgetKeys() {
	if f.name != payments.Amazon {
		f.locked(func() { clear(f.replays) })
	}
}

// Exchanges returns the requests so far whose method and path match a pattern.
func (f *Fake) Exchanges(pattern string) (matching []Exchange) {
	wanted := regexp.MustCompile(pattern)
	f.locked(func() {
		for _, exchange := range f.seen {
			if wanted.MatchString(exchange.Request.Method + " " + exchange.Request.URL.Path) {
				matching = append(matching, exchange)
			}
		}
	})
	return matching
}

// PaidOut lists the payouts that were made, in minor units.
func (f *Fake) PaidOut() (amounts []int64) {
	f.locked(func() {
		for _, payout := range f.payouts {
			amounts = append(amounts, payout.minor)
		}
	})
	return amounts
}

func (f *Fake) add(c Checkout) *Checkout {
	c.fake, c.ID, c.stage, c.openedAt = f, fmt.Sprintf("N%04d", len(f.checkouts)), payments.StageOpen, f.now()
	f.checkouts = append(f.checkouts, &c)
	return &c
}
