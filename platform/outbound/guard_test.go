package outbound

import (
	"errors"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"testing"
)

// These tests judge values. None of them opens a connection.

func expect(t *testing.T, g guard, want bool, addresses string) {
	t.Helper()
	for text := range strings.FieldsSeq(addresses) {
		if got := g.permits(netip.MustParseAddr(text)); got != want {
			t.Errorf("%s: permitted is %t", text, got)
		}
	}
}

func TestOnlyPublicAddressesArePermitted(t *testing.T) {
	expect(t, guard{}, true, `9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0
		223.255.255.255 2600::1 ::ffff:11.0.0.1 64:ff9b::11.0.0.1 2002:b00:1::`)
	expect(t, guard{}, false, `0.0.0.0 0.1.2.3 127.0.0.1 127.255.255.255 10.0.0.1 172.16.0.0 172.31.255.255
		192.168.1.1 169.254.0.1 100.64.0.0 100.127.255.255 198.19.0.1 224.0.0.1 255.255.255.255
		:: ::1 fc00::1 fd00::1 fe80::1 fe80::1%eth0 fec0::1 ff02::1 2001::1 2001:db8::1%eth0`)
	if (guard{}).permits(netip.Addr{}) {
		t.Error("the zero address is permitted")
	}
}

func TestIPv6FormsOfPrivateAddressesAreRefused(t *testing.T) {
	expect(t, guard{}, false, `::ffff:127.0.0.1 ::ffff:10.0.0.1 ::127.0.0.1 ::ffff:0:10.0.0.1
		64:ff9b::127.0.0.1 64:ff9b::169.254.0.1 64:ff9b:1::10.0.0.1 2002:7f00:1:: 2002:c0a8:101::1`)
}

func TestAllowedRangeOpensOnlyItself(t *testing.T) {
	g := guard{allowed: []netip.Prefix{netip.MustParsePrefix("10.1.0.0/16"), netip.MustParsePrefix("fd00::/64")}}
	expect(t, g, true, "10.1.2.3 ::ffff:10.1.2.3 64:ff9b::10.1.2.3 fd00::5 11.0.0.1")
	expect(t, g, false, "10.2.0.1 127.0.0.1 fd00:0:0:1::5")
}

func TestCheckJudgesAURLByItsText(t *testing.T) {
	for rawURL, want := range map[string]error{
		" HTTPS://shop.example/hook?key=secret ": nil,
		"http://10.0.0.1/":                       ErrForbiddenAddress,
		"http://[::ffff:127.0.0.1]:8080/":        ErrForbiddenAddress,
		"":                                       ErrInvalidURL,
		"shop.example/hook":                      ErrInvalidURL,
		"ftp://shop.example/":                    ErrInvalidURL,
		"http://:8080/":                          ErrInvalidURL,
		"http://user:secret@shop example/":       ErrInvalidURL,
	} {
		if err := New(nil).Check(rawURL); !errors.Is(err, want) {
			t.Errorf("%q: got %v, want %v", rawURL, err, want)
		}
	}
}

func TestRedirectMayNotLeaveHTTPS(t *testing.T) {
	request := func(scheme string) *http.Request {
		return &http.Request{URL: &url.URL{Scheme: scheme, Host: "shop.example"}}
	}
	for scheme, want := range map[string]error{"https": nil, "http": ErrRedirect, "ftp": ErrRedirect} {
		if err := checkRedirect(request(scheme), []*http.Request{request("https")}); !errors.Is(err, want) {
			t.Errorf("to %s: got %v, want %v", scheme, err, want)
		}
	}
}
