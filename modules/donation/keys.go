package donation

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/google/uuid"

	"potluck/modules/donation/document"
	"potluck/platform/database"
	"potluck/platform/fault"
)

// Fewer digits than this are a placeholder or a fragment, and match nobody.
const shortestPhone = 7

// keyKind is the kind of record for an identifier, and otherwise the kind of value.
type keyKind string

const (
	pageKey     keyKind = "page"
	donationKey keyKind = "donation"
	personKey   keyKind = "person"
	emailKey    keyKind = "email"
	phoneKey    keyKind = "phone"
	// formerKey is the id of a person who was merged into the owner.
	formerKey keyKind = "former_id"
)

// key is something that a record is found by.
type key struct {
	Kind  keyKind
	Value string
}

type ownedKey struct {
	Kind    keyKind
	Value   string
	OwnerID uuid.UUID
}

func identifierKeys(kind keyKind, details document.Node) (keys []key) {
	for _, identifier := range identifiersIn(details) {
		keys = append(keys, key{kind, identifier})
	}
	return keys
}

// personKeys returns a person's keys, the most telling first.
func personKeys(details document.Node) []key {
	keys := identifierKeys(personKey, details)
	for _, id := range details.Get(FieldFormerIDs).Items {
		keys = append(keys, key{formerKey, id.Text})
	}
	for _, email := range primaryFirst(details.Get("email_addresses")) {
		keys = append(keys, key{emailKey, email.Get("address").Text})
	}
	for _, phone := range primaryFirst(details.Get("phone_numbers")) {
		if number := digits(phone.Get("number").Text); len(number) >= shortestPhone && strings.Trim(number, number[:1]) != "" {
			keys = append(keys, key{phoneKey, number})
		}
	}
	return keys
}

func primaryFirst(list document.Node) []document.Node {
	if len(list.Items) < 2 {
		return list.Items
	}
	return append([]document.Node{list.Primary()}, list.Items...)
}

func digits(text string) string {
	return strings.Map(func(r rune) rune {
		if r < '0' || r > '9' {
			return -1
		}
		return r
	}, text)
}

// readOwners finds who has each key. Of several who share one, that is the oldest.
func (u *unit) readOwners(ctx context.Context, keys []key) error {
	if len(keys) == 0 {
		return nil
	}
	return database.Each(ctx, u.tx, func(found ownedKey) error {
		u.owners[key{found.Kind, found.Value}] = found.OwnerID
		return nil
	}, `
		SELECT kind, value, owner_id
		FROM unnest($2::text[], $3::text[]) AS wanted (kind, value),
		LATERAL (
			SELECT owner_id FROM donation.keys k
			WHERE k.partner_id = $1 AND k.kind = wanted.kind AND k.value = wanted.value
			ORDER BY owner_id LIMIT 1
		) found`,
		u.partner.ID, database.Texts(keys, func(k key) keyKind { return k.Kind }), database.Texts(keys, func(k key) string { return k.Value }))
}

// ownersOf returns the owners of those keys that have one, in the keys' order.
func (u *unit) ownersOf(keys []key) (ids []uuid.UUID) {
	for _, k := range keys {
		if id, owned := u.owners[k]; owned {
			ids = append(ids, id)
		}
	}
	return ids
}

// candidates returns the records that details name by an identifier, Potluck's own first.
func (u *unit) candidates(kind keyKind, details document.Node) []uuid.UUID {
	return append(ownIDs(u.partner, details), u.ownersOf(identifierKeys(kind, details))...)
}

// checkIdentifiers refuses to give a record an identifier that another of its kind has.
func (u *unit) checkIdentifiers(kind keyKind, id uuid.UUID, details document.Node) error {
	for _, k := range identifierKeys(kind, details) {
		if owner, owned := u.owners[k]; owned && owner != id {
			taken := fault.Field("identifiers", "%s belongs to another %s, %s", fault.Quote(k.Value), kind, owner)
			taken.Kind, taken.Code = fault.Conflict, "identifier_taken"
			return taken
		}
	}
	return nil
}

// rekey notes that a record had some keys and now has others.
func (u *unit) rekey(id uuid.UUID, before, after []key) {
	for _, k := range before {
		if !slices.Contains(after, k) {
			u.keyChanges[ownedKey{k.Kind, k.Value, id}] = false
			if u.owners[k] == id {
				delete(u.owners, k)
			}
		}
	}
	for _, k := range after {
		if !slices.Contains(before, k) {
			u.keyChanges[ownedKey{k.Kind, k.Value, id}] = true
			if _, owned := u.owners[k]; !owned {
				u.owners[k] = id
			}
		}
	}
}

func (u *unit) dropKeys(writes *database.Writes) {
	u.changeKeys(writes, false, `
		DELETE FROM donation.keys k
		USING (SELECT ?::bigint, * FROM unnest(?::text[], ?::text[], ?::uuid[])) AS gone (partner_id, kind, value, owner_id)
		WHERE (k.partner_id, k.kind, k.value, k.owner_id) = (gone.partner_id, gone.kind, gone.value, gone.owner_id)`)
}

func (u *unit) addKeys(writes *database.Writes) {
	u.changeKeys(writes, true, `
		INSERT INTO donation.keys (partner_id, kind, value, owner_id)
		SELECT ?::bigint, * FROM unnest(?::text[], ?::text[], ?::uuid[])
		ON CONFLICT (partner_id, kind, value, owner_id) DO NOTHING`)
}

func (u *unit) changeKeys(writes *database.Writes, added bool, statement string) {
	keys := slices.DeleteFunc(slices.Collect(maps.Keys(u.keyChanges)), func(k ownedKey) bool { return u.keyChanges[k] != added })
	if len(keys) == 0 {
		return
	}
	writes.Add("keys", statement, u.partner.ID,
		database.Texts(keys, func(k ownedKey) keyKind { return k.Kind }),
		database.Texts(keys, func(k ownedKey) string { return k.Value }),
		database.Texts(keys, func(k ownedKey) string { return k.OwnerID.String() }))
}
