package grouppurchase

import (
	"context"

	"potluck/platform/partner"
)

// Withdraw takes a member out and releases the hold. The member can come back by paying again.
func (s *Service) Withdraw(ctx context.Context, p *partner.Partner, id string, memberID int64) (Purchase, error) {
	return s.change(ctx, p, id, func(u *update, ctx context.Context) error { return u.withdraw(ctx, memberID, false) })
}

// Remove is Withdraw by the organizer's choice. The member can come back only if invited again.
func (s *Service) Remove(ctx context.Context, p *partner.Partner, id string, memberID int64) (Purchase, error) {
	return s.change(ctx, p, id, func(u *update, ctx context.Context) error { return u.withdraw(ctx, memberID, true) })
}

func (u *update) withdraw(ctx context.Context, memberID int64, removed bool) error {
	member := u.Member(memberID)
	switch {
	case member == nil:
		return ErrNoMember
	case member.Role == RoleOrganizer:
		return ErrState.Saying("The organizer cannot leave the group, but can cancel the purchase.")
	case !u.Status.Allows(ActionWithdraw):
		return ErrState.Saying("Nobody can leave the group once the purchase is committed or canceled.")
	case member.Withdrawn:
		member.Removed = member.Removed || removed
		return nil
	case removed:
		u.tell(member, "removed")
	default:
		u.tellAbout(u.Organizer(), "withdrew", member)
	}
	member.Withdrawn, member.Removed = true, removed
	u.publish("member_withdrawn", member)
	return u.releaseWhere(ctx, func(hold *Hold) bool { return hold.MemberID == member.ID })
}
