package grouppurchase

import (
	"cmp"
	"context"

	"potluck/platform/partner"
)

// Commit is the organizer's approval. It fixes the shares of those who have a live hold.
func (s *Service) Commit(ctx context.Context, p *partner.Partner, id string) (Purchase, error) {
	if err := s.askAvailability(ctx, p, id); err != nil {
		return Purchase{}, err
	}
	return s.change(ctx, p, id, (*update).commit)
}

func (u *update) commit(ctx context.Context) error {
	if u.Frozen(u.Now) {
		return ErrExpired
	}
	if err := u.releaseWhere(ctx, func(h *Hold) bool { return h.State == HoldLive && !u.Now.Before(h.ExpiresAt) }); err != nil {
		return err
	}
	if err := cmp.Or(u.Status.check(ActionCommit), u.checkInventory(), u.checkTipped()); err != nil {
		return err
	}
	present := u.Present()
	if err := u.fixShares(ctx, u.Accepted()); err != nil {
		return err
	}
	u.tellAll(present, "committed")
	u.tellAgent("collect")
	return u.move(ActionCommit)
}

func (g *Group) checkTipped() error {
	switch gap := g.Missing(); {
	case gap.Spots > 0:
		return ErrNotTipped.Saying("Only %d of the %d spots that the purchase needs are paid for.", g.MinPeople-gap.Spots, g.MinPeople)
	case gap.PledgeMinor > 0:
		return ErrNotTipped.Saying("The commitments are %s short of the cost.", g.Currency.Minor(gap.PledgeMinor).Display())
	}
	return nil
}

// fixShares divides the cost among the members, and frees any of them to whom nothing falls.
func (u *update) fixShares(ctx context.Context, members []*Member) error {
	taken := stakes(members)
	u.CostMinor = u.CostFor(total(taken).Spots)
	// Members with no share have left the group, which may so have become smaller than its minimum.
	terms := u.Terms
	terms.MinPeople = 1
	for i, share := range terms.Shares(taken) {
		members[i].ShareMinor = share
	}
	return u.releaseWhere(ctx, func(hold *Hold) bool { return u.Member(hold.MemberID).ShareMinor == 0 })
}
