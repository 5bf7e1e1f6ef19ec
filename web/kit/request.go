package kit

import (
	"context"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/google/uuid"

	"potluck/platform/admin"
	"potluck/platform/config"
	"potluck/platform/input"
	"potluck/platform/partner"
)

// Request is a signed-in admin's request for something that they may have. It is also the context to
// pass to a service.
type Request struct {
	context.Context
	// Partner is nil only on the console's own pages about the whole server.
	Partner *partner.Partner
	Admin   admin.Session
	Limits  config.Limits
	// Segments are the path's parameters, unescaped.
	Segments map[string]string
	Query    input.Value
	// Filters are the fields given to Filter, as they were read.
	Filters []Field
}

// ID returns a path parameter that is a UUID, or uuid.Nil, which names nothing, if it is not.
func (r *Request) ID(name string) uuid.UUID { return ParseID(r.Segments[name]) }

// ParseID reads a UUID, with or without hyphens. Any other text gives uuid.Nil.
func ParseID(text string) uuid.UUID {
	id, err := uuid.Parse(text)
	if err != nil {
		return uuid.Nil
	}
	return id
}

// Location is the time zone that the page's dates are in.
func (r *Request) Location() *time.Location {
	if r.Partner == nil {
		return time.UTC
	}
	return partner.TimeZone.Of(r.Partner)
}

// Now is the partner's business time, in its time zone.
func (r *Request) Now() time.Time { return r.Partner.Now().In(r.Location()) }

// Filter reads fields from the query into their variables, and shows them as a bar under the page's
// title. A variable keeps its value if its field is blank or wrong; the bar says what is wrong. A
// choice whose variable starts empty also offers "All".
func (r *Request) Filter(fields ...Field) {
	for _, field := range fields {
		field.MayBeBlank = true
		if field.Control == Select && field.Default(r.Location()) == "" {
			field.Options = append([]Option{{Label: "All"}}, field.Options...)
		}
		if value := r.Query.Get(field.Name); value.Given() {
			field.Take(value, r.Location())
		}
		r.Filters = append(r.Filters, field)
	}
}

// Path appends segments to a path, each escaped: Path("giftcard/cards", id, "freeze").
func Path(start string, segments ...any) string {
	for _, segment := range segments {
		start += "/" + url.PathEscape(fmt.Sprint(segment))
	}
	return start
}

// With adds to a path's query: name, value, name, value and so on. Empty values are left out.
func With(path string, namesAndValues ...string) string {
	for i := 0; i < len(namesAndValues); i += 2 {
		if namesAndValues[i+1] == "" {
			continue
		}
		separator := "?"
		if strings.Contains(path, "?") {
			separator = "&"
		}
		path += separator + url.QueryEscape(namesAndValues[i]) + "=" + url.QueryEscape(namesAndValues[i+1])
	}
	return path
}

// TransferPath is the page of one of the ledger's transfers.
func TransferPath(id uuid.UUID) string { return Path("ledger/transfers", id) }

// AccountPath is the statement of one of the ledger's accounts.
func AccountPath(name string) string { return With("ledger/statement", "account", name) }

// PaymentPath is the page of a payment, with its intents.
func PaymentPath(id uuid.UUID) string { return Path("payments", id) }
