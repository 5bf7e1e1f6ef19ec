package outbound

import (
	"net/http"
	"net/netip"
	"net/url"
	"strings"
)

const mostRedirects = 5

// Check refuses, without using the network, a URL that Do is sure to refuse, so that a partner hears of it when
// saving the URL. A host name passes, since only the address that it has at the time of a call counts.
func (c *Client) Check(rawURL string) error {
	target, err := parseURL(rawURL)
	if err != nil {
		return err
	}
	if address, err := netip.ParseAddr(target.Hostname()); err == nil && !c.guard.permits(address) {
		return ErrForbiddenAddress
	}
	return nil
}

func parseURL(rawURL string) (*url.URL, error) {
	target, err := url.Parse(strings.TrimSpace(rawURL))
	if err != nil || !isWeb(target) {
		return nil, ErrInvalidURL
	}
	return target, nil
}

func isWeb(target *url.URL) bool {
	return (target.Scheme == "http" || target.Scheme == "https") && target.Hostname() != ""
}

func checkRedirect(next *http.Request, earlier []*http.Request) error {
	previous := earlier[len(earlier)-1]
	switch {
	case next.Method != previous.Method:
		return http.ErrUseLastResponse
	case len(earlier) > mostRedirects:
		return ErrRedirect.Saying("The server redirected more than %d times.", mostRedirects)
	case !isWeb(next.URL):
		return ErrRedirect.Saying("The server redirected to a URL that is not http or https.")
	case previous.URL.Scheme == "https" && next.URL.Scheme == "http":
		return ErrRedirect.Saying("The server redirected from https to http.")
	}
	// net/http would hand the previous URL, with its query, to the next server.
	next.Header.Del("Referer")
	return nil
}
