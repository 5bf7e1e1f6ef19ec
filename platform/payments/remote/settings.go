package remote

import (
	"net/netip"
	"net/url"
	"regexp"
	"strings"

	"potluck/platform/fault"
	"potluck/platform/partner"
	"potluck/platform/payments"
)

// BaseURL parses the address of a provider's API. Credentials go there, so only loopback may do without TLS.
func BaseURL(key, text string) (string, error) {
	parsed, err := url.Parse(text)
	if err != nil || parsed.Hostname() == "" || parsed.User != nil || strings.ContainsAny(text, "?#;, ") || strings.Trim(parsed.Path, "/") != "" {
		return "", fault.Field(key, "must be a scheme and a host with no path, such as https://api.example.com")
	}
	address, _ := netip.ParseAddr(parsed.Hostname()) // A name gives the zero address, which is not loopback.
	if parsed.Scheme != "https" && (parsed.Scheme != "http" || !address.IsLoopback()) {
		return "", fault.Field(key, "must start with https://, unless its host is a loopback address")
	}
	return parsed.Scheme + "://" + parsed.Host, nil
}

// Like returns a parser for an id or a secret of a known form. Its error does not quote the text.
func Like(pattern, form string) func(key, text string) (string, error) {
	valid := regexp.MustCompile(`^(` + pattern + `)$`)
	return func(key, text string) (string, error) {
		if !valid.MatchString(text) {
			return "", fault.Field(key, "must be %s", form)
		}
		return text, nil
	}
}

// Account says which of the required settings the partner has.
func Account(p *partner.Partner, required ...partner.Definition) (account payments.Account) {
	for _, definition := range required {
		if definition.TextOf(p) == "" {
			account.Missing = append(account.Missing, definition.Key)
		} else {
			account.Begun = true
		}
	}
	return account
}
