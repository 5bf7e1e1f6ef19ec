package donation

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"potluck/modules/donation/document"
	"potluck/platform/database"
	"potluck/platform/partner"
)

// Membership is a tagging or an item: one person's place in a group.
type Membership struct {
	Resource
	Kind     GroupKind
	GroupID  uuid.UUID
	PersonID uuid.UUID
}

// GroupReference names a group by its id or by its name.
type GroupReference struct {
	Kind GroupKind
	ID   uuid.UUID
	Name string
}

// join is a wish to put a person in a group. It lapses if the group does not exist and may not be created.
type join struct {
	GroupReference
	personID  uuid.UUID
	mayCreate bool
}

// Member is OSDI's word for a membership of the kind.
func (k GroupKind) Member() string {
	if k == Tag {
		return "tagging"
	}
	return "item"
}

func (k GroupKind) memberSource() source {
	return source{
		table: `donation.memberships r`, always: k.condition(), vocabulary: membershipVocabulary,
		columns: resourceColumns + `, r.kind, r.group_id, r.person_id`, missing: ErrNoMembership.Saying("There is no such %s.", k.Member()),
	}
}

// Membership reads a tagging or an item.
func (s *Service) Membership(ctx context.Context, p *partner.Partner, kind GroupKind, id uuid.UUID) (Membership, error) {
	return one[Membership](ctx, s.platform.DB, p, kind.memberSource(), id)
}

// MembershipScope narrows a list of taggings or items by those of its ids that are set.
type MembershipScope struct {
	Kind              GroupKind
	GroupID, PersonID uuid.UUID
}

// Memberships lists taggings, or items.
func (s *Service) Memberships(ctx context.Context, p *partner.Partner, scope MembershipScope, query Query) (Listing[Membership], error) {
	return list[Membership](ctx, s, p, scope.Kind.memberSource(), query, parent{"group_id", scope.GroupID}, parent{"person_id", scope.PersonID})
}

// AddMembership puts a person in a group. If they are in it already, the details are merged.
func (s *Service) AddMembership(ctx context.Context, p *partner.Partner, of MembershipScope, details document.Node) (Membership, error) {
	return write(ctx, s, p, func(u *unit) (member Membership, err error) {
		if err := u.lockKeys(ctx, formerID(of.PersonID)); err != nil {
			return member, err
		}
		personID, err := u.lockLinkedPerson(ctx, of.PersonID)
		if err != nil {
			return member, err
		}
		u.joins = []join{{GroupReference: GroupReference{Kind: of.Kind, ID: of.GroupID}, personID: personID}}
		if err := u.writeJoins(ctx); err != nil {
			return member, err
		}
		from := of.Kind.memberSource()
		err = u.tx.GetContext(ctx, &member, `SELECT `+from.columns+from.ofPartner()+`
			AND r.group_id = $2 AND r.person_id = $3 FOR NO KEY UPDATE`, p.ID, of.GroupID, personID)
		if err != nil {
			return member, database.OrMissing(err, of.Kind.source().missing)
		}
		return u.saveMembership(ctx, member, details, document.Merge)
	})
}

// ChangeMembership replaces those of a tagging's or an item's details that are given.
func (s *Service) ChangeMembership(ctx context.Context, p *partner.Partner, kind GroupKind, id uuid.UUID, details document.Node) (Membership, error) {
	return write(ctx, s, p, func(u *unit) (Membership, error) {
		member, err := lockFirst[Membership](ctx, u, kind.memberSource(), id)
		if err != nil {
			return member, err
		}
		return u.saveMembership(ctx, member, details, document.Replace)
	})
}

func (u *unit) saveMembership(ctx context.Context, member Membership, sent document.Node, mode document.Mode) (Membership, error) {
	if !u.rewrite(&member.Resource, MembershipShape.Apply(member.Details, sent, mode)) {
		return member, nil
	}
	_, err := u.tx.ExecContext(ctx, `
		UPDATE donation.memberships SET details = $3, modified_at = $4 WHERE partner_id = $1 AND id = $2`,
		u.partner.ID, member.ID, member.Details, u.now)
	return member, err
}

// DeleteMembership takes a person out of a group.
func (s *Service) DeleteMembership(ctx context.Context, p *partner.Partner, kind GroupKind, id uuid.UUID) error {
	return s.remove(ctx, p, func(u *unit) error {
		member, err := lockFirst[Membership](ctx, u, kind.memberSource(), id)
		if err != nil {
			return err
		}
		u.announce(kind.Member()+"_deleted", groupEvent(kind, member.GroupID, member.PersonID))
		_, err = u.tx.ExecContext(ctx, `DELETE FROM donation.memberships WHERE partner_id = $1 AND id = $2`, p.ID, id)
		return err
	})
}

func (u *unit) writeJoins(ctx context.Context) error {
	joins := u.joins
	u.joins = nil
	var named []GroupReference
	for _, j := range joins {
		if j.mayCreate && j.Name != "" && !slices.Contains(named, j.GroupReference) {
			named = append(named, j.GroupReference)
		}
	}
	if err := u.createGroups(ctx, named); err != nil || len(joins) == 0 {
		return err
	}
	return database.Each(ctx, u.tx, func(added Membership) error {
		u.announce(added.Kind.Member()+"_created", groupEvent(added.Kind, added.GroupID, added.PersonID))
		return nil
	}, `
		INSERT INTO donation.memberships (partner_id, id, kind, group_id, person_id, created_at, modified_at)
		SELECT $1, wanted.id, wanted.kind, found.id, wanted.person_id, $7, $7
		FROM unnest($2::uuid[], $3::text[], $4::uuid[], $5::text[], $6::uuid[]) AS wanted (id, kind, group_id, name, person_id),
		LATERAL (
			SELECT g.id FROM donation.groups g
			WHERE g.partner_id = $1 AND g.kind = wanted.kind AND g.id = coalesce(wanted.group_id, (
				SELECT id FROM donation.groups
				WHERE partner_id = $1 AND kind = wanted.kind AND lower(details ->> 'name') = lower(wanted.name)
			))
			FOR KEY SHARE OF g
		) found
		ON CONFLICT DO NOTHING
		RETURNING kind, group_id, person_id`,
		u.partner.ID,
		database.Texts(joins, func(join) string { return newID().String() }),
		database.Texts(joins, func(j join) GroupKind { return j.Kind }),
		database.UUIDs(joins, func(j join) *uuid.UUID { return orNull(j.ID) }),
		database.Texts(joins, func(j join) string { return j.Name }),
		database.Texts(joins, func(j join) string { return j.personID.String() }),
		u.now)
}
