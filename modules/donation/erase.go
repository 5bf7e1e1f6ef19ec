package donation

import (
	"context"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"potluck/modules/donation/document"
	"potluck/platform/fault"
	"potluck/platform/mail"
	"potluck/platform/partner"
)

// ErrErased keeps an erased person's record empty.
var ErrErased = fault.Coded(fault.Conflict, "person_erased", "A person who has been erased cannot be changed or merged.")

// ErasePerson forgets all that is known of a person. An empty record remains, with their donations.
func (s *Service) ErasePerson(ctx context.Context, p *partner.Partner, id uuid.UUID) (Person, error) {
	return write(ctx, s, p, func(u *unit) (Person, error) {
		person, err := u.eraseTraces(ctx, id)
		if err != nil {
			return Person{}, err
		}
		erased := document.Object(document.Members{
			FieldErased:    person.Details.Get(FieldErased).Or(document.Instant(u.now)),
			FieldFormerIDs: person.Details.Get(FieldFormerIDs),
		})
		if u.setPerson(person, erased) {
			u.announce("person_erased", eventData{PersonID: person.ID})
		}
		return *person, nil
	})
}

// DeletePerson erases a person and removes the record too. Their donations remain, with no donor.
func (s *Service) DeletePerson(ctx context.Context, p *partner.Partner, id uuid.UUID) error {
	return s.remove(ctx, p, func(u *unit) error {
		person, err := u.eraseTraces(ctx, id)
		if err != nil {
			return err
		}
		u.rekey(person.ID, personKeys(person.Details), nil)
		u.announce("person_deleted", eventData{PersonID: person.ID})
		return u.replacePerson(ctx, person.ID, uuid.Nil)
	})
}

// withoutURLs is what eraseTraces leaves of a donation's details.
func withoutURLs(details document.Node) document.Node {
	kept := document.Members{"url": {}}
	if referrer := details.Get("referrer_data"); referrer.Given() {
		kept["referrer_data"] = referrer.With(document.Members{"url": {}})
	}
	return details.With(kept)
}

// eraseTraces removes what is kept of a person outside their own record. The URLs of their
// donations go too, since a link from a mailing often carries its reader's name.
func (u *unit) eraseTraces(ctx context.Context, id uuid.UUID) (*Person, error) {
	people, err := u.lockToRemove(ctx, id)
	if err != nil {
		return nil, err
	}
	person := people[0]
	var addresses pq.StringArray
	for _, email := range person.Details.Get("email_addresses").Items {
		addresses = append(addresses, email.Get("address").Text)
		if err := mail.Erase(ctx, u.tx, u.partner, email.Get("address").Text); err != nil {
			return nil, err
		}
	}
	_, err = u.tx.ExecContext(ctx, `
		WITH memberships AS (
			DELETE FROM donation.memberships WHERE partner_id = $1 AND person_id = $2
		), pledges AS (
			UPDATE donation.pledges SET donor = NULL
			WHERE partner_id = $1 AND donor IS NOT NULL AND donor #>> '{email_addresses,0,address}' = ANY ($3::text[])
		)
		UPDATE donation.donations SET details = details - 'url' #- '{referrer_data,url}', modified_at = $4
		WHERE partner_id = $1 AND person_id = $2 AND (details ? 'url' OR details -> 'referrer_data' ? 'url')`,
		u.partner.ID, person.ID, addresses, u.now)
	return person, err
}
