package throttle_test

import (
	"net/netip"
	"testing"
	"time"

	"potluck/platform/fault"
	"potluck/platform/throttle"
)

func TestOnlyFailuresSpendABorrowedAllowance(t *testing.T) {
	guesses := throttle.New("guesses", 2, time.Hour)
	for range 10 {
		giveBack, err := guesses.Borrow("a")
		if err != nil {
			t.Fatal(err)
		}
		giveBack()
	}
	if first, second := guesses.Take("a"), guesses.Take("a"); first != nil || second != nil {
		t.Fatal("successes spent the allowance")
	}
	if err := guesses.Take("a"); !fault.IsKind(err, fault.Throttled) || fault.From(err).RetryAfter != 30*time.Minute {
		t.Errorf("the third failure gave %#v", err)
	}
	if err := guesses.Take("b"); err != nil {
		t.Errorf("another caller was refused: %v", err)
	}
}

func TestOneIPv6NetworkIsOneCaller(t *testing.T) {
	caller := func(text string) string { return throttle.Caller(netip.MustParseAddr(text)) }
	if caller("2001:db8::1") != caller("2001:db8::2") || caller("2001:db8::1") == caller("2001:db8:0:1::1") {
		t.Error("IPv6 callers are not told apart by their /64")
	}
}
