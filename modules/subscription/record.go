package subscription

import (
	"context"
	"database/sql/driver"
	"maps"
	"strings"
	"time"
	"unicode/utf8"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

// Limits on a record, in characters but for the last.
const (
	LongestID          = 255
	LongestName        = 500
	LongestDescription = 5000
	mostClassifiers    = 100
)

// Kind is a kind of record. An external id is unique for a partner and kind.
type Kind string

// The kinds of record.
const (
	Clients       Kind = "client"
	Plans         Kind = "plan"
	Subscriptions Kind = "subscription"
	Refunds       Kind = "refund"
)

// Classifiers are the labels by which figures are segmented. No key or value is empty.
type Classifiers map[string]string

// Add sets a classifier, unless its value is empty. Its error names field.
func (c Classifiers) Add(field, key, value string) error {
	switch key = strings.TrimSpace(key); {
	case value == "":
	case key == "" || utf8.RuneCountInString(key) > LongestID:
		return fault.Field(field, "needs a key of 1 to %d characters", LongestID)
	case utf8.RuneCountInString(value) > LongestName:
		return fault.Field(field, "is longer than %d characters", LongestName)
	case c[key] != "":
		return fault.Field(field, "is given twice")
	case len(c) == mostClassifiers:
		return fault.Field(field, "is one more than the %d classifiers that a record can have", mostClassifiers)
	default:
		c[key] = value
	}
	return nil
}

// Scan implements sql.Scanner.
func (c *Classifiers) Scan(source any) error {
	var stored database.JSON[map[string]string]
	err := stored.Scan(source)
	*c = stored.V
	return err
}

// Value implements driver.Valuer.
func (c Classifiers) Value() (driver.Value, error) { return c.json(), nil }

func (c Classifiers) json() string {
	if len(c) == 0 {
		return "{}"
	}
	encoded, _ := database.JSON[Classifiers]{V: c}.MarshalJSON() // Strings always encode.
	return string(encoded)
}

// Record is what clients, plans and subscriptions have in common. Its times are the partner's own.
type Record struct {
	ExternalID  string
	Name        string
	Classifiers Classifiers
	CreatedAt   *time.Time
	ModifiedAt  *time.Time
}

func (r Record) record() Record { return r }

func (r Record) same(other Record) bool {
	return r.Name == other.Name && maps.Equal(r.Classifiers, other.Classifiers) &&
		sameTime(r.CreatedAt, other.CreatedAt) && sameTime(r.ModifiedAt, other.ModifiedAt)
}

func sameTime(a, b *time.Time) bool {
	return a == b || a != nil && b != nil && a.Equal(*b)
}

// Page narrows a list, which is in the order of external ids. The zero Page is the whole list.
type Page struct {
	After string
	Limit int64
}

// Exists reports whether the partner has a record of the kind under the external id.
func (s *Service) Exists(ctx context.Context, p *partner.Partner, kind Kind, externalID string) (exists bool, err error) {
	err = s.services.DB.GetContext(ctx, &exists, `
		SELECT EXISTS (SELECT FROM subscription.`+string(kind)+`s WHERE partner_id = $1 AND external_id = $2)`, p.ID, externalID)
	return exists, err
}

// Missing is the fault for an id that no record of the kind has.
func (k Kind) Missing(externalID string) error {
	return fault.New(fault.NotFound, "There is no %s with the id %s.", k, fault.Quote(externalID))
}

func (k Kind) unknown(field, externalID string) *fault.Error {
	return fault.Field(field, "there is no %s with the id %s", k, fault.Quote(externalID))
}

func (k Kind) taken(field, externalID string) *fault.Error {
	return fault.Field(field, "a different %s already has the id %s", k, fault.Quote(externalID))
}
