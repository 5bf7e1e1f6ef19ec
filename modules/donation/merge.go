package donation

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"potluck/modules/donation/document"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

// MergePeople makes one person of two. The one who is kept gains the other's donations, tags, lists,
// identifiers and addresses, and wins where single values differ. The other's id leads to them from then on.
func (s *Service) MergePeople(ctx context.Context, p *partner.Partner, keptID, duplicateID uuid.UUID) (Person, error) {
	return write(ctx, s, p, func(u *unit) (Person, error) {
		people, err := u.lockToRemove(ctx, keptID, duplicateID)
		if err != nil {
			return Person{}, err
		}
		kept, duplicate := people[0], people[1]
		switch {
		case kept.ID == duplicate.ID:
			return Person{}, fault.New(fault.Refused, "These are one person already.")
		case kept.Erased() || duplicate.Erased():
			return Person{}, ErrErased
		}
		former := slices.Concat(kept.Details.Get(FieldFormerIDs).Items, duplicate.Details.Get(FieldFormerIDs).Items)
		u.rekey(duplicate.ID, personKeys(duplicate.Details), nil)
		u.setPerson(kept, PersonShape.Apply(duplicate.Details, kept.Details, document.Merge).With(document.Members{
			FieldFormerIDs: document.Array(append(former, document.String(duplicate.ID.String()))...),
		}))
		u.announce("person_merged", eventData{PersonID: kept.ID, MergedPersonID: duplicate.ID})
		return *kept, u.replacePerson(ctx, duplicate.ID, kept.ID)
	})
}

// lockToRemove reads people while no other unit can be about to give them a donation.
func (u *unit) lockToRemove(ctx context.Context, ids ...uuid.UUID) (people []*Person, err error) {
	if err := u.lockDirectory(ctx); err != nil {
		return nil, err
	}
	for _, id := range ids {
		if err := u.readOwners(ctx, []key{formerID(id)}); err != nil {
			return nil, err
		}
		person, err := u.lockPerson(ctx, id)
		if err != nil {
			return nil, err
		}
		people = append(people, person)
	}
	return people, nil
}

// replacePerson deletes a person, whose donations and memberships pass to the heir or, with uuid.Nil, to nobody.
func (u *unit) replacePerson(ctx context.Context, id, heir uuid.UUID) error {
	_, err := u.tx.ExecContext(ctx, `
		WITH gifts AS (
			UPDATE donation.donations SET person_id = $3, modified_at = $4 WHERE partner_id = $1 AND person_id = $2
		)
		UPDATE donation.memberships SET person_id = $3, modified_at = $4
		WHERE partner_id = $1 AND person_id = $2 AND $3::uuid IS NOT NULL
		  AND group_id NOT IN (SELECT group_id FROM donation.memberships WHERE partner_id = $1 AND person_id = $3)`,
		u.partner.ID, id, orNull(heir), u.now)
	if err == nil {
		_, err = u.tx.ExecContext(ctx, `DELETE FROM donation.people WHERE partner_id = $1 AND id = $2`, u.partner.ID, id)
	}
	return err
}
