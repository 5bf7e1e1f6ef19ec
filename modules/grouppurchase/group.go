package grouppurchase

import (
	"context"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Group is a purchase with its people and their holds, as they stood at one instant.
type Group struct {
	Purchase
	// Members are in the order in which they were added, so the organizer is first.
	Members []*Member
	// Holds leaves out those that had been released.
	Holds []*Hold
	Now   time.Time
}

// Group reads a purchase with its people.
func (s *Service) Group(ctx context.Context, p *partner.Partner, id string) (group *Group, err error) {
	err = database.Snapshot(ctx, s.platform.DB, func(tx *sqlx.Tx) error {
		group, err = loadGroup(ctx, tx, p, id, "")
		return err
	})
	return group, err
}

func loadGroup(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id, locking string) (*Group, error) {
	purchase, err := findPurchase(ctx, tx, p, id, locking)
	if err != nil {
		return nil, err
	}
	group := &Group{Purchase: purchase, Now: p.Now()}
	err = tx.SelectContext(ctx, &group.Members, `
		SELECT m.id, m.user_id, u.email, m.role, m.token, m.spots, m.pledge_minor, m.share_minor, m.withdrawn, m.removed, m.reminded_at
		FROM grouppurchase.members m JOIN grouppurchase.users u ON (u.partner_id, u.id) = (m.partner_id, m.user_id)
		WHERE m.partner_id = $1 AND m.purchase_id = $2 ORDER BY m.id`, p.ID, purchase.ID)
	if err != nil {
		return nil, err
	}
	return group, tx.SelectContext(ctx, &group.Holds, `
		SELECT payment_id, payment_token, member_id, payer_id, spots, pledge_minor, amount_minor, state, expires_at, lapsing
		FROM grouppurchase.holds WHERE partner_id = $1 AND purchase_id = $2 AND state <> 'released' ORDER BY payment_id`,
		p.ID, purchase.ID)
}

// Organizer is nil until the purchase is claimed.
func (g *Group) Organizer() *Member {
	return first(g.Members, func(m *Member) bool { return m.Role == RoleOrganizer })
}

// Member returns the member with an id, or nil.
func (g *Group) Member(id int64) *Member {
	return first(g.Members, func(m *Member) bool { return m.ID == id })
}

// MemberAt returns the member with an e-mail address, or nil.
func (g *Group) MemberAt(email string) *Member {
	return first(g.Members, func(m *Member) bool { return m.Email == email })
}

// Present returns the members who have not withdrawn.
func (g *Group) Present() []*Member {
	return those(g.Members, func(m *Member) bool { return !m.Withdrawn })
}

// Accepted returns the members for whom a hold stands.
func (g *Group) Accepted() []*Member {
	return those(g.Members, func(m *Member) bool { return g.HoldOf(m) != nil })
}

// Sharing returns the members whom the organizer's commit gave a share.
func (g *Group) Sharing() []*Member {
	return those(g.Members, func(m *Member) bool { return m.ShareMinor > 0 })
}

// Lacking returns the members who have a share but no hold for it.
func (g *Group) Lacking() []*Member {
	return those(g.Sharing(), func(m *Member) bool {
		hold := g.HoldOf(m)
		return hold == nil || (hold.State == HoldLive && !g.Now.Before(hold.ExpiresAt))
	})
}

// HoldOf returns the hold or charge that stands for a member's share, or nil.
func (g *Group) HoldOf(member *Member) *Hold {
	return first(g.Holds, func(h *Hold) bool { return h.MemberID == member.ID && h.stands() })
}

// StatusOf says whether a member is in.
func (g *Group) StatusOf(member *Member) MemberStatus {
	switch {
	case member.Withdrawn:
		return Withdrawn
	case g.HoldOf(member) != nil:
		return Accepted
	}
	return Invited
}

// Due is the member's share once that is fixed, and before then the most that it can come to.
func (g *Group) Due(member *Member) money.Amount {
	if member.Withdrawn {
		return g.Currency.Minor(0)
	}
	return g.Currency.Minor(g.toHold(member, member.Stake))
}

// Expected is what a member would be charged if the group stayed as it is, or grew only to its smallest size.
func (g *Group) Expected(member *Member) money.Amount {
	if !g.Status.Uncommitted() {
		return g.Currency.Minor(member.ShareMinor)
	}
	with := those(g.Members, func(m *Member) bool { return m == member || g.HoldOf(m) != nil })
	return g.Currency.Minor(g.Shares(stakes(with))[slices.Index(with, member)])
}

// Missing is what the accepted members lack for the purchase to tip.
func (g *Group) Missing() Stake { return g.Gap(stakes(g.Accepted())) }

func (g *Group) toHold(member *Member, stake Stake) int64 {
	if g.Status.Uncommitted() {
		return g.MostDue(stake)
	}
	return member.ShareMinor
}

func (g *Group) offerTo(member, payer *Member) *Hold {
	return first(g.Holds, func(h *Hold) bool { return h.State == HoldOffered && h.MemberID == member.ID && h.PayerID == payer.ID })
}

func (g *Group) holdsIn(states ...HoldState) []*Hold {
	return those(g.Holds, func(h *Hold) bool { return slices.Contains(states, h.State) })
}

// recount brings the purchase's own figures in line with its holds.
func (g *Group) recount() {
	g.People = total(stakes(g.Accepted())).Spots
	if g.Status.Uncommitted() {
		g.CostMinor = g.CostFor(g.People)
	}
}

func stakes(members []*Member) []Stake {
	taken := make([]Stake, len(members))
	for i, member := range members {
		taken[i] = member.Stake
	}
	return taken
}

func first[T any](items []*T, match func(*T) bool) *T {
	if at := slices.IndexFunc(items, match); at >= 0 {
		return items[at]
	}
	return nil
}

func those[T any](items []*T, match func(*T) bool) []*T {
	return slices.DeleteFunc(slices.Clone(items), func(item *T) bool { return !match(item) })
}
