package donation

import (
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"potluck/modules/donation/document"
	"potluck/platform/partner"
)

// Resource is what every record has.
type Resource struct {
	ID uuid.UUID
	// Details has the fields of the record's shape, by their OSDI names.
	Details    document.Node
	CreatedAt  time.Time
	ModifiedAt time.Time
}

const resourceColumns = `r.id, r.details, r.created_at, r.modified_at`

// Text returns one of the details, or "" if the record lacks it.
func (r Resource) Text(field string) string { return r.Details.Get(field).Text }

// Identifiers returns Potluck's own identifier, then those that clients gave.
func (r Resource) Identifiers(p *partner.Partner) []string {
	return append([]string{ownIdentifier(p, r.ID)}, identifiersIn(r.Details)...)
}

func ownIdentifier(p *partner.Partner, id uuid.UUID) string {
	return Namespace.Of(p) + ":" + id.String()
}

func identifiersIn(details document.Node) (identifiers []string) {
	for _, item := range details.Get("identifiers").Items {
		identifiers = append(identifiers, item.Text)
	}
	return identifiers
}

// ownIDs returns the ids that details name through Potluck's own identifiers.
func ownIDs(p *partner.Partner, details document.Node) (ids []uuid.UUID) {
	for _, identifier := range identifiersIn(details) {
		if text, ours := strings.CutPrefix(identifier, Namespace.Of(p)+":"); ours {
			if id, err := uuid.Parse(text); err == nil {
				ids = append(ids, id)
			}
		}
	}
	return ids
}

// withoutIdentifiers returns details less the identifiers of which unwanted is true.
func withoutIdentifiers(details document.Node, unwanted func(string) bool) document.Node {
	items := details.Get("identifiers").Items
	drop := func(item document.Node) bool { return unwanted(item.Text) }
	if !slices.ContainsFunc(items, drop) {
		return details
	}
	var kept document.Node
	if rest := slices.DeleteFunc(slices.Clone(items), drop); len(rest) > 0 {
		kept = document.Array(rest...)
	}
	return details.With(document.Members{"identifiers": kept})
}

func newID() uuid.UUID { return uuid.Must(uuid.NewV7()) }

func (u *unit) newResource(id uuid.UUID) Resource {
	return Resource{ID: id, CreatedAt: u.now, ModifiedAt: u.now}
}

// rewrite gives a record new details, and reports whether they differ. Potluck's own identifier
// is not among them, so that it follows the namespace.
func (u *unit) rewrite(r *Resource, details document.Node) (changed bool) {
	own := ownIdentifier(u.partner, r.ID)
	details = withoutIdentifiers(details.Or(document.Object(nil)), func(identifier string) bool { return identifier == own })
	if details.Equal(r.Details) {
		return false
	}
	r.Details, r.ModifiedAt = details, u.now
	return true
}
