package donation

import (
	"context"

	"github.com/google/uuid"

	"potluck/modules/donation/document"
	"potluck/platform/partner"
)

// Supporter is what a helper says of a person.
type Supporter struct {
	// Details follow PersonShape.
	Details document.Node
	// Groups are the tags to give the person and the lists to put them on.
	Groups   []GroupReference
	Triggers []Trigger
}

// SignUp adds a person, or merges the details into the one that they match.
func (s *Service) SignUp(ctx context.Context, p *partner.Partner, supporter Supporter) (Person, error) {
	return write(ctx, s, p, func(u *unit) (Person, error) {
		if err := u.lockKeys(ctx, matchKeys(p, supporter.Details)...); err != nil {
			return Person{}, err
		}
		if err := u.lockPeople(ctx, u.matches(supporter.Details)); err != nil {
			return Person{}, err
		}
		person := u.enroll(u.match(supporter.Details), supporter, document.Merge)
		for _, trigger := range supporter.Triggers {
			u.announce(trigger.event(), eventData{PersonID: person.ID, Identifiers: trigger.Identifiers})
		}
		return *person, nil
	})
}

// matchKeys are the keys to lock before matching.
func matchKeys(p *partner.Partner, details document.Node) []key {
	keys := personKeys(details)
	for _, id := range ownIDs(p, details) {
		keys = append(keys, formerID(id))
	}
	return keys
}

// matches returns the people whom details may mean: by identifier, then e-mail, then phone.
func (u *unit) matches(details document.Node) (ids []uuid.UUID) {
	for _, id := range ownIDs(u.partner, details) {
		ids = append(ids, u.current(id))
	}
	return append(ids, u.ownersOf(personKeys(details))...)
}

// match returns the best of the matches, which must have been locked, or nil.
func (u *unit) match(details document.Node) *Person {
	for _, id := range u.matches(details) {
		if person := u.people[id]; person != nil {
			return person
		}
	}
	return nil
}

// enroll applies what was said to a person, or to a new one if that is nil. An identifier that is
// somebody else's stays theirs.
func (u *unit) enroll(person *Person, supporter Supporter, mode document.Mode) *Person {
	if person == nil {
		person = &Person{u.newResource(newID())}
	}
	// What a client still holds of an erased person must not come back with a repeated gift.
	if person.Erased() {
		return person
	}
	sent := withoutIdentifiers(supporter.Details, func(identifier string) bool {
		owner, owned := u.owners[key{personKey, identifier}]
		return owned && owner != person.ID
	})
	u.savePerson(person, PersonShape.Apply(person.Details, sent, mode))
	for _, group := range supporter.Groups {
		u.joins = append(u.joins, join{GroupReference: group, personID: person.ID, mayCreate: mode != document.Add})
	}
	return person
}
