package donation

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"potluck/modules/donation/document"
	"potluck/platform/database"
	"potluck/platform/partner"
)

// Person is a donor or a supporter.
type Person struct{ Resource }

// Name is the person's given and family names, as far as they are known.
func (p Person) Name() string { return fullName(p.Details) }

// Email is the person's primary address, or "".
func (p Person) Email() string { return primaryEmail(p.Details) }

// Erased reports whether the person's details have been erased.
func (p Person) Erased() bool { return p.Details.Get(FieldErased).Given() }

func fullName(details document.Node) string {
	return strings.TrimSpace(details.Get("given_name").Text + " " + details.Get("family_name").Text)
}

func primaryEmail(details document.Node) string {
	return details.Get("email_addresses").Primary().Get("address").Text
}

var personSource = source{table: `donation.people r`, columns: resourceColumns, vocabulary: personVocabulary, missing: ErrNoPerson}

// Person reads a person. The id of one who was merged away leads to the one who remains.
func (s *Service) Person(ctx context.Context, p *partner.Partner, id uuid.UUID) (Person, error) {
	person, err := one[Person](ctx, s.platform.DB, p, personSource, id)
	if !errors.Is(err, ErrNoPerson) {
		return person, err
	}
	err = s.platform.DB.GetContext(ctx, &person, `SELECT `+resourceColumns+personSource.ofPartner()+`
		AND r.id = (SELECT owner_id FROM donation.keys WHERE partner_id = $1 AND kind = $2 AND value = $3)`, p.ID, formerKey, id.String())
	return person, database.OrMissing(err, ErrNoPerson)
}

// People lists the partner's people.
func (s *Service) People(ctx context.Context, p *partner.Partner, query Query) (Listing[Person], error) {
	return list[Person](ctx, s, p, personSource, query)
}

// ChangePerson replaces those of a person's details that are given.
func (s *Service) ChangePerson(ctx context.Context, p *partner.Partner, id uuid.UUID, details document.Node) (Person, error) {
	return write(ctx, s, p, func(u *unit) (Person, error) {
		if err := u.lockKeys(ctx, append(personKeys(details), formerID(id))...); err != nil {
			return Person{}, err
		}
		person, err := u.lockPerson(ctx, id)
		if err != nil {
			return Person{}, err
		}
		if person.Erased() {
			return Person{}, ErrErased
		}
		if err := u.checkIdentifiers(personKey, person.ID, details); err != nil {
			return Person{}, err
		}
		u.savePerson(person, PersonShape.Apply(person.Details, details, document.Replace))
		return *person, nil
	})
}

func formerID(id uuid.UUID) key { return key{formerKey, id.String()} }

// current returns the id that a person has now. The unit must have read the owner of formerID(id).
func (u *unit) current(id uuid.UUID) uuid.UUID {
	if survivor, merged := u.owners[formerID(id)]; merged {
		return survivor
	}
	return id
}

func (u *unit) lockPeople(ctx context.Context, ids []uuid.UUID) error {
	return lockAll(ctx, u, personSource, ids, func(person Person) { u.people[person.ID] = &person })
}

func (u *unit) lockPerson(ctx context.Context, id uuid.UUID) (*Person, error) {
	id = u.current(id)
	if err := u.lockPeople(ctx, []uuid.UUID{id}); err != nil {
		return nil, err
	}
	if u.people[id] == nil {
		return nil, ErrNoPerson
	}
	return u.people[id], nil
}

func (u *unit) savePerson(person *Person, details document.Node) {
	before := person.Details
	if u.setPerson(person, details) {
		u.announce("person"+createdOrChanged(before), eventData{PersonID: person.ID})
	}
}

func (u *unit) setPerson(person *Person, details document.Node) (changed bool) {
	before := person.Details
	if changed = u.rewrite(&person.Resource, details); changed {
		u.rekey(person.ID, personKeys(before), personKeys(person.Details))
		u.people[person.ID], u.changedPeople[person.ID] = person, person
	}
	return changed
}

func (u *unit) writePeople(writes *database.Writes) {
	people := slices.Collect(maps.Values(u.changedPeople))
	if len(people) == 0 {
		return
	}
	writes.Add("people", `
		INSERT INTO donation.people (partner_id, modified_at, id, details, created_at)
		SELECT ?::bigint, ?::timestamptz, * FROM unnest(?::uuid[], ?::jsonb[], ?::timestamptz[])
		ON CONFLICT (partner_id, id) DO UPDATE SET details = excluded.details, modified_at = excluded.modified_at`,
		u.partner.ID, u.now,
		database.Texts(people, func(p *Person) string { return p.ID.String() }),
		database.Texts(people, func(p *Person) string { return string(p.Details.JSON()) }),
		database.Times(people, func(p *Person) *time.Time { return &p.CreatedAt }))
}
