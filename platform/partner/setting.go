package partner

import (
	"slices"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // Deadlines must not depend on the host's zone files.

	"potluck/platform/fault"
)

// Definition describes a setting to the commands that list and change it.
type Definition struct {
	// Key is "module.name".
	Key     string
	Help    string
	Default string
	// Secret values are stored encrypted and shown only on request.
	Secret bool
	// Generate, if set, makes the value for a partner that was given none.
	Generate func() string

	check func(text string) error
}

// Setting is a per-partner value of type T.
type Setting[T any] struct {
	Definition
	parse func(key, text string) (T, error)
}

// Define declares a setting. Parse is given the key, to name in its errors, and never empty text.
func Define[T any](definition Definition, parse func(key, text string) (T, error)) Setting[T] {
	definition.check = func(text string) error {
		_, err := parse(definition.Key, text)
		return err
	}
	return Setting[T]{definition, parse}
}

// Of returns the partner's value, or the default, or the zero T if there is neither.
func (s Setting[T]) Of(p *Partner) T {
	for _, text := range []string{p.settings[s.Key], s.Default} {
		if text == "" {
			continue
		}
		if value, err := s.parse(s.Key, text); err == nil {
			return value
		}
	}
	var zero T
	return zero
}

// TextOf returns the partner's value as it was written, or the default.
func (d Definition) TextOf(p *Partner) string {
	if text, ok := p.settings[d.Key]; ok {
		return text
	}
	return d.Default
}

// Text parses a setting that takes any text.
func Text(_, text string) (string, error) { return text, nil }

// List parses a comma-separated setting.
func List(key, text string) ([]string, error) {
	var items []string
	for item := range strings.SplitSeq(text, ",") {
		if item = strings.TrimSpace(item); item != "" && !slices.Contains(items, item) {
			items = append(items, item)
		}
	}
	if len(items) == 0 {
		return nil, fault.Field(key, "the list is empty")
	}
	return items, nil
}

// TimeZone is where the partner's days begin and end.
var TimeZone = Define(Definition{
	Key:     "timezone",
	Help:    "The IANA time zone in which the partner's days begin and end.",
	Default: "UTC",
}, parseTimeZone)

// Loading a zone reads and parses its rules, which is too slow for every request.
var zones sync.Map

func parseTimeZone(key, text string) (*time.Location, error) {
	if known, ok := zones.Load(text); ok {
		return known.(*time.Location), nil
	}
	location, err := time.LoadLocation(text)
	if err != nil || location == time.Local {
		return nil, fault.Field(key, "%s is not an IANA time zone, such as Europe/Paris", fault.Quote(text))
	}
	zones.Store(text, location)
	return location, nil
}
