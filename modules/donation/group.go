package donation

import (
	"context"
	"errors"
	"strings"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"potluck/modules/donation/document"
	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

// GroupKind tells tags from lists, which differ only in their fields and their names.
type GroupKind string

// The kinds of group.
const (
	Tag  GroupKind = "tag"
	List GroupKind = "list"
)

// Shape is what can be said of a group of the kind.
func (k GroupKind) Shape() document.Shape { return groupShapes[k] }

// Group is a tag or a list. Its name is unique among those of its kind, in any letter case.
type Group struct {
	Resource
	Kind    GroupKind
	Members int64
}

func (k GroupKind) condition() string { return "r.kind = " + pq.QuoteLiteral(string(k)) }

func (k GroupKind) source() source {
	return source{
		table: `donation.groups r`, always: k.condition(), vocabulary: groupVocabularies[k],
		missing: ErrNoGroup.Saying("There is no such %s.", k),
		columns: resourceColumns + `, r.kind,
			(SELECT count(*) FROM donation.memberships WHERE partner_id = r.partner_id AND group_id = r.id) AS members`,
	}
}

// Group reads a tag or a list.
func (s *Service) Group(ctx context.Context, p *partner.Partner, kind GroupKind, id uuid.UUID) (Group, error) {
	return one[Group](ctx, s.platform.DB, p, kind.source(), id)
}

// Groups lists the partner's tags, or its lists.
func (s *Service) Groups(ctx context.Context, p *partner.Partner, kind GroupKind, query Query) (Listing[Group], error) {
	return list[Group](ctx, s, p, kind.source(), query)
}

// AddGroup creates a tag or a list, or merges the details into the one with their identifier or name.
func (s *Service) AddGroup(ctx context.Context, p *partner.Partner, kind GroupKind, details document.Node) (Group, error) {
	return write(ctx, s, p, func(u *unit) (Group, error) {
		if err := u.lockKeys(ctx, identifierKeys(keyKind(kind), details)...); err != nil {
			return Group{}, err
		}
		group, err := lockFirst[Group](ctx, u, kind.source(), u.candidates(keyKind(kind), details)...)
		if errors.Is(err, ErrNoGroup) {
			group, err = u.lockNamed(ctx, kind, details.Get("name").Or(details.Get("title")).Text)
		}
		if err != nil {
			return group, err
		}
		// The name that a group was found by keeps its first spelling.
		if strings.EqualFold(details.Get("name").Text, group.Text("name")) {
			return u.saveGroup(ctx, group, details.With(document.Members{"name": {}}), document.Merge)
		}
		return u.saveGroup(ctx, group, details, document.Merge)
	})
}

var errNoName = fault.Field("name", "is required")

// lockNamed returns the group with a name, which it creates if there is none.
func (u *unit) lockNamed(ctx context.Context, kind GroupKind, name string) (group Group, err error) {
	if name == "" {
		return group, errNoName
	}
	if err := u.createGroups(ctx, []GroupReference{{Kind: kind, Name: name}}); err != nil {
		return group, err
	}
	from := kind.source()
	err = u.tx.GetContext(ctx, &group, `SELECT `+from.columns+from.ofPartner()+`
		AND lower(r.details ->> 'name') = lower($2) FOR NO KEY UPDATE OF r`, u.partner.ID, name)
	return group, database.OrMissing(err, from.missing)
}

// createGroups creates those of the named groups that do not exist.
func (u *unit) createGroups(ctx context.Context, named []GroupReference) error {
	if len(named) == 0 {
		return nil
	}
	return database.Each(ctx, u.tx, func(created GroupReference) error {
		u.announce(string(created.Kind)+"_created", groupEvent(created.Kind, created.ID, uuid.Nil))
		return nil
	}, `
		INSERT INTO donation.groups (partner_id, id, kind, details, created_at, modified_at)
		SELECT $1, id, kind, jsonb_build_object('name', name), $5, $5
		FROM unnest($2::uuid[], $3::text[], $4::text[]) AS wanted (id, kind, name) ORDER BY kind, lower(name), id
		ON CONFLICT DO NOTHING
		RETURNING id, kind`,
		u.partner.ID,
		database.Texts(named, func(GroupReference) string { return newID().String() }),
		database.Texts(named, func(g GroupReference) GroupKind { return g.Kind }),
		database.Texts(named, func(g GroupReference) string { return g.Name }),
		u.now)
}

// ChangeGroup replaces those of a tag's or a list's details that are given.
func (s *Service) ChangeGroup(ctx context.Context, p *partner.Partner, kind GroupKind, id uuid.UUID, details document.Node) (Group, error) {
	return write(ctx, s, p, func(u *unit) (Group, error) {
		if err := u.lockKeys(ctx, identifierKeys(keyKind(kind), details)...); err != nil {
			return Group{}, err
		}
		group, err := lockFirst[Group](ctx, u, kind.source(), id)
		if err != nil {
			return group, err
		}
		return u.saveGroup(ctx, group, details, document.Replace)
	})
}

func (u *unit) saveGroup(ctx context.Context, group Group, sent document.Node, mode document.Mode) (Group, error) {
	before, kind := group.Details, keyKind(group.Kind)
	details := group.Kind.Shape().Apply(before, sent, mode)
	if !details.Get("name").Given() {
		return group, errNoName
	}
	if err := u.checkIdentifiers(kind, group.ID, details); err != nil || !u.rewrite(&group.Resource, details) {
		return group, err
	}
	u.rekey(group.ID, identifierKeys(kind, before), identifierKeys(kind, group.Details))
	if justCreated := len(u.events) > 0; !justCreated {
		u.announce(string(kind)+"_changed", groupEvent(group.Kind, group.ID, uuid.Nil))
	}
	_, err := u.tx.ExecContext(ctx, `
		UPDATE donation.groups SET details = $3, modified_at = $4 WHERE partner_id = $1 AND id = $2`,
		u.partner.ID, group.ID, group.Details, u.now)
	if database.Violates(err, "groups_name") {
		taken := fault.Field("name", "another %s is named %s", kind, fault.Quote(group.Text("name")))
		taken.Kind, taken.Code = fault.Conflict, "name_taken"
		return group, taken
	}
	return group, err
}

// DeleteGroup removes a tag with its taggings, or a list with its items. The people stay.
func (s *Service) DeleteGroup(ctx context.Context, p *partner.Partner, kind GroupKind, id uuid.UUID) error {
	return s.remove(ctx, p, func(u *unit) error {
		group, err := lockFirst[Group](ctx, u, kind.source(), id)
		if err != nil {
			return err
		}
		u.rekey(id, identifierKeys(keyKind(kind), group.Details), nil)
		u.announce(string(kind)+"_deleted", groupEvent(kind, id, uuid.Nil))
		_, err = u.tx.ExecContext(ctx, `DELETE FROM donation.groups WHERE partner_id = $1 AND id = $2`, p.ID, id)
		return err
	})
}
