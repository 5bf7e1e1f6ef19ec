package grouppurchase

import (
	"context"
	"time"

	"potluck/platform/partner"
)

const betweenReminders = 12 * time.Hour

// Remind mails those for whom the purchase is waiting, and says how many they were.
func (s *Service) Remind(ctx context.Context, p *partner.Partner, id string) (int, error) {
	var reminded []*Member
	return perform(ctx, s, p, id, func(u *update, _ context.Context) error {
		reminded = u.ToRemind()
		for _, member := range reminded {
			member.RemindedAt = &u.Now
		}
		u.tellAll(reminded, "reminder")
		return nil
	}, func(*Group) int { return len(reminded) })
}

// ToRemind returns the invitees who have yet to pay and have not been reminded lately.
func (g *Group) ToRemind() []*Member {
	return those(g.Present(), func(m *Member) bool {
		hold := g.HoldOf(m)
		return m.Role == RoleInvitee && (hold == nil || hold.Lapsing) && g.MayPay(m) &&
			(m.RemindedAt == nil || g.Now.Sub(*m.RemindedAt) >= betweenReminders)
	})
}
