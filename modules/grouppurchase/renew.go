package grouppurchase

import (
	"context"
	"time"

	"potluck/platform/payments"
)

const (
	// renewalNotice is how long before a hold lapses it is renewed, or else its member is asked for another.
	renewalNotice = 48 * time.Hour
	// shortestNotice is when the member is asked although the provider has yet to answer a renewal.
	shortestNotice = 24 * time.Hour
)

func (u *update) renewHolds(ctx context.Context) error {
	for _, hold := range u.holdsToRenew() {
		left := hold.ExpiresAt.Sub(u.Now)
		if left > renewalNotice {
			continue
		}
		underWay, err := u.platform.Payments.RequestRenewal(ctx, u.tx, u.partner, hold.PaymentID)
		if err != nil {
			return err
		}
		if underWay {
			u.requested = append(u.requested, hold.PaymentID)
		}
		if underWay && left > shortestNotice {
			continue
		}
		hold.Lapsing = true
		if err := u.setHold(ctx, hold, HoldLive); err != nil {
			return err
		}
		u.tell(u.Member(hold.MemberID), "renew")
	}
	return nil
}

// holdsToRenew are those that may lapse before they are needed, and whose members have not been told.
func (g *Group) holdsToRenew() []*Hold {
	return those(g.holdsIn(HoldLive), func(hold *Hold) bool {
		return !hold.Lapsing && (!g.Status.Uncommitted() || hold.ExpiresAt.Before(g.Deadline))
	})
}

// renewalDue is when renewHolds next has to look at a hold.
func (g *Group) renewalDue(hold *Hold) time.Time {
	if due := hold.ExpiresAt.Add(-renewalNotice); due.After(g.Now) {
		return due
	}
	return hold.ExpiresAt.Add(-shortestNotice)
}

// renewalEnded takes over the hold's new end. If that is no later, renewHolds goes on to ask the member.
func (u *update) renewalEnded(ctx context.Context, hold *Hold, payment payments.Payment, renewal payments.Intent) error {
	hold.ExpiresAt = payment.ExpiresAt
	if renewal.Status != payments.IntentDone {
		return u.setHold(ctx, hold, hold.State)
	}
	asked := hold.Lapsing
	hold.Lapsing = false
	u.publish("hold_renewed", u.Member(hold.MemberID))
	if err := u.setHold(ctx, hold, hold.State); err != nil || !asked {
		return err
	}
	return u.releaseWhere(ctx, func(other *Hold) bool {
		return other.State == HoldOffered && other.MemberID == hold.MemberID && other.Stake == hold.Stake
	})
}
