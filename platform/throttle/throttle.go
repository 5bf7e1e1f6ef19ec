// Package throttle limits how often each caller may do something, on this node and in bounded memory.
package throttle

import (
	"net/netip"
	"sync"
	"time"

	"github.com/hashicorp/golang-lru/v2/simplelru"
	"golang.org/x/time/rate"

	"potluck/platform/fault"
)

const mostCallers = 50_000

// Throttle gives each caller an allowance that refills evenly.
type Throttle struct {
	what     string
	count    int
	interval time.Duration

	mutex   sync.Mutex
	callers *simplelru.LRU[string, *rate.Limiter]
}

// New allows each caller count of what ("failed attempts") per period. A count of zero sets no limit.
func New(what string, count int, period time.Duration) *Throttle {
	callers, _ := simplelru.NewLRU[string, *rate.Limiter](mostCallers, nil) // Only a size below 1 fails.
	return &Throttle{what: what, count: count, interval: period / time.Duration(max(count, 1)), callers: callers}
}

// Take spends one of the caller's allowance, or returns a Throttled fault if none is left.
func (t *Throttle) Take(caller string) error {
	_, err := t.Borrow(caller)
	return err
}

// Borrow is Take for attempts that count only when they fail. The allowance is spent first, so
// that parallel guesses cannot outrun it, and giveBack returns it after a success.
func (t *Throttle) Borrow(caller string) (giveBack func(), err error) {
	if t.count == 0 {
		return func() {}, nil
	}
	limiter := t.limiter(caller)
	if !limiter.Allow() {
		refusal := fault.New(fault.Throttled, "Too many %s. Wait a little and try again.", t.what)
		refusal.RetryAfter = t.interval
		return nil, refusal
	}
	return func() { limiter.AllowN(time.Now(), -1) }, nil
}

func (t *Throttle) limiter(caller string) *rate.Limiter {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	limiter, ok := t.callers.Get(caller)
	if !ok {
		limiter = rate.NewLimiter(rate.Every(t.interval), t.count)
		t.callers.Add(caller, limiter)
	}
	return limiter
}

// Caller names the holder of an address. One IPv6 customer holds a whole /64.
func Caller(address netip.Addr) string {
	if address.Is6() {
		return netip.PrefixFrom(address, 64).Masked().String()
	}
	return address.String()
}
