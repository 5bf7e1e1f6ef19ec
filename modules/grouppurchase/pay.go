package grouppurchase

import (
	"cmp"
	"context"

	"potluck/platform/fault"
	"potluck/platform/partner"
)

// ErrNoMember is the answer for an id that matches none of a purchase's members.
var ErrNoMember = fault.Coded(fault.NotFound, "no_member", "There is no such member.")

// Pay returns the link at which a member approves a hold. Until the commit the member chooses the
// stake, in which a zero field stays as it was. A hold that is there already stands until the new one does.
func (s *Service) Pay(ctx context.Context, p *partner.Partner, id string, memberID int64, stake Stake) (string, error) {
	return s.link(ctx, p, id, func(u *update, ctx context.Context) (*Hold, error) {
		member := u.Member(memberID)
		if member == nil {
			return nil, ErrNoMember
		}
		if member.Withdrawn && !member.Removed {
			member.Withdrawn = false
			u.publish("member_added", member)
		}
		return u.askToPay(ctx, member, member, Stake{cmp.Or(stake.Spots, member.Spots), cmp.Or(stake.PledgeMinor, member.PledgeMinor)})
	})
}

// CoverGap returns the link at which the organizer takes on all that the purchase lacks to tip.
func (s *Service) CoverGap(ctx context.Context, p *partner.Partner, id string) (string, error) {
	return s.link(ctx, p, id, func(u *update, ctx context.Context) (*Hold, error) {
		if !u.Status.Allows(ActionCommit) || u.Tipped {
			return nil, ErrState.Saying("There is no gap to cover.")
		}
		return u.askToPay(ctx, u.Organizer(), u.Organizer(), u.CoveringStake())
	})
}

// CoverShare returns the link at which the organizer pays in place of a member whose hold is gone.
func (s *Service) CoverShare(ctx context.Context, p *partner.Partner, id string, memberID int64) (string, error) {
	return s.link(ctx, p, id, func(u *update, ctx context.Context) (*Hold, error) {
		member := first(u.Lacking(), func(m *Member) bool { return m.ID == memberID })
		if member == nil {
			return nil, ErrState.Saying("That share needs no cover.")
		}
		return u.askToPay(ctx, member, u.Organizer(), member.Stake)
	})
}

// CoveringStake is the organizer's stake with which a claimed purchase would tip.
func (g *Group) CoveringStake() Stake {
	organizer := g.Organizer()
	others := stakes(those(g.Accepted(), func(m *Member) bool { return m != organizer }))
	gap := g.Gap(others)
	return Stake{Spots: max(gap.Spots, organizer.Spots), PledgeMinor: gap.PledgeMinor}
}

func (s *Service) link(ctx context.Context, p *partner.Partner, id string, offer func(*update, context.Context) (*Hold, error)) (string, error) {
	if err := s.askAvailability(ctx, p, id); err != nil {
		return "", err
	}
	var hold *Hold
	return perform(ctx, s, p, id, func(u *update, ctx context.Context) (err error) {
		hold, err = offer(u, ctx)
		return err
	}, func(*Group) string { return s.platform.Payments.URL(hold.PaymentToken) })
}

// askToPay returns the payer's open link for the stake, after ending one for any other stake.
func (u *update) askToPay(ctx context.Context, member, payer *Member, stake Stake) (*Hold, error) {
	if err := cmp.Or(u.checkPayer(member, stake), u.checkInventory(), u.checkPledge(stake)); err != nil {
		return nil, err
	}
	if open := u.offerTo(member, payer); open != nil {
		if open.Stake == stake {
			return open, nil
		}
		if err := u.release(ctx, open); err != nil {
			return nil, err
		}
	}
	if u.HoldOf(member) == nil {
		member.Stake = stake
	}
	return u.offer(ctx, member, payer, stake)
}

// accept puts an approved hold in place of any other for the same share. It is here that a spot is taken.
func (u *update) accept(ctx context.Context, hold *Hold) error {
	if !u.fits(hold) {
		return u.release(ctx, hold)
	}
	err := u.releaseWhere(ctx, func(other *Hold) bool { return other.MemberID == hold.MemberID && other != hold })
	if err != nil {
		return err
	}
	member, lacked := u.Member(hold.MemberID), len(u.Lacking())
	member.Stake = hold.Stake
	if err := u.setHold(ctx, hold, HoldLive); err != nil {
		return err
	}
	u.publishAmount("member_accepted", member, hold.AmountMinor)
	u.tellAbout(u.Member(hold.PayerID), "accepted", member)
	if lacked > 0 && len(u.Lacking()) == 0 {
		u.tellAgent("collect")
	}
	return nil
}

// fits reports whether an offered hold would be accepted now.
func (g *Group) fits(hold *Hold) bool {
	member := g.Member(hold.MemberID)
	return !member.Withdrawn && g.checkPayer(member, hold.Stake) == nil && hold.AmountMinor >= g.toHold(member, hold.Stake)
}

// WantsHold reports whether the purchase waits for a member to approve a hold, or to renew one.
func (g *Group) WantsHold(member *Member) bool {
	hold := g.HoldOf(member)
	return !member.Withdrawn && (hold == nil || hold.Lapsing) && g.checkPayer(member, member.Stake) == nil
}

// MayPay reports whether a member could approve a hold for some stake.
func (g *Group) MayPay(member *Member) bool {
	stake := member.Stake
	if g.Status.Uncommitted() {
		stake = Stake{Spots: 1, PledgeMinor: 1}
	}
	return g.checkPayer(member, stake) == nil && g.checkInventory() == nil
}

func (g *Group) checkPayer(member *Member, stake Stake) error {
	hold := g.HoldOf(member)
	switch {
	case !g.Status.Allows(ActionPay):
		return g.Status.check(ActionPay)
	case g.Frozen(g.Now):
		return ErrExpired
	case member.Removed:
		return ErrState.Saying("The organizer has removed you from this group.")
	case g.Status.Uncommitted() && g.MostDue(stake) == 0:
		return fault.Field("amount_committed", "is required for %s", SpecifiedPerPerson)
	case g.Status.Uncommitted():
		return g.checkRoom(member, stake)
	case member.ShareMinor == 0 || stake != member.Stake:
		return ErrState.Saying("The organizer has committed, so the shares are fixed.")
	case hold != nil && hold.State != HoldLive:
		return ErrState.Saying("This share has been paid.")
	}
	return nil
}

func (g *Group) checkPledge(stake Stake) error {
	if g.Status.Uncommitted() && stake.PledgeMinor > g.PriceMinor {
		return fault.Field("amount_committed", "%s is more than the whole cost, %s", g.Currency.Minor(stake.PledgeMinor), g.Price())
	}
	return nil
}

// Room is how many spots a member, or with nil a newcomer, can take.
func (g *Group) Room(member *Member) int {
	room := g.MaxPeople - g.People
	if member != nil && g.HoldOf(member) != nil {
		room += member.Spots
	}
	return room
}

func (g *Group) checkRoom(member *Member, stake Stake) error {
	switch room := g.Room(member); {
	case room == 0:
		return ErrFull
	case stake.Spots > room:
		return fault.Field("number_of_spots", "%d is more than the %d that can still be taken", stake.Spots, room)
	}
	return nil
}
