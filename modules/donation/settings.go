package donation

import (
	"regexp"

	"potluck/platform/fault"
	"potluck/platform/money"
	"potluck/platform/partner"
)

var (
	// Namespace is the system named in the identifiers that Potluck gives out.
	Namespace = partner.Define(partner.Definition{
		Key:     "donation.namespace",
		Help:    "The prefix of the identifier that Potluck gives each OSDI resource.",
		Default: "potluck",
	}, parseNamespace)

	// DefaultCurrency is that of a page which names none.
	DefaultCurrency = partner.Define(partner.Definition{
		Key:     "donation.currency",
		Help:    "The currency of a new fundraising page that names none.",
		Default: string(money.USD),
	}, money.ParseCurrency)

	// Settings are all of the module's.
	Settings = []partner.Definition{Namespace.Definition, DefaultCurrency.Definition}

	namespacePattern = regexp.MustCompile(`^[\w.-]{1,60}$`)
)

func parseNamespace(key, text string) (string, error) {
	if !namespacePattern.MatchString(text) {
		return "", fault.Field(key, "%s is not up to 60 letters, digits, dots, hyphens and underscores", fault.Quote(text))
	}
	return text, nil
}
