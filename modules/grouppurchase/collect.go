package grouppurchase

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"potluck/platform/partner"
	"potluck/platform/payments"
)

// timeToMend is how long a group has to make good a failed capture.
const timeToMend = 72 * time.Hour

// CollectFunds captures every share that has not been captured, or none if any hold is gone.
func (s *Service) CollectFunds(ctx context.Context, p *partner.Partner, id string) (Purchase, error) {
	unconfirmed := s.confirmHolds(ctx, p, id)
	return s.changeAndFollow(ctx, p, id, func(u *update, ctx context.Context) error {
		if err := cmp.Or(u.move(ActionCollectFunds), u.checkInventory(), unconfirmed, u.checkHolds()); err != nil {
			return err
		}
		return u.captureShares(ctx)
	})
}

// confirmHolds asks each hold's provider about it, since a bank may have dropped one early.
func (s *Service) confirmHolds(ctx context.Context, p *partner.Partner, id string) error {
	group, err := s.Group(ctx, p, id)
	if err != nil || !group.Status.Allows(ActionCollectFunds) {
		return err
	}
	for _, hold := range group.holdsIn(HoldLive) {
		if _, err := s.platform.Payments.Confirm(ctx, p, hold.PaymentID); errors.Is(err, payments.ErrUnknown) {
			return payments.ErrUnknown.Saying("The payment provider did not confirm the holds, so nothing was captured. Try again.")
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (g *Group) checkHolds() error {
	var emails []string
	for _, member := range g.Lacking() {
		emails = append(emails, member.Email)
	}
	if len(emails) == 0 {
		return nil
	}
	return ErrHoldGone.Saying("There is no live hold for %s, who must pay again. This request captured nothing.", strings.Join(emails, ", "))
}

func (u *update) captureShares(ctx context.Context) error {
	for _, hold := range u.holdsIn(HoldLive) {
		share := u.Currency.Minor(u.Member(hold.MemberID).ShareMinor)
		if err := u.platform.Payments.RequestCapture(ctx, u.tx, u.partner, hold.PaymentID, share); err != nil {
			return err
		}
		if err := u.setHold(ctx, hold, HoldCapturing); err != nil {
			return err
		}
		u.requested = append(u.requested, hold.PaymentID)
	}
	return nil
}

// captured counts a capture towards its share only if it is the very one that was asked for.
func (u *update) captured(ctx context.Context, hold *Hold, change payments.Change) error {
	member := u.Member(hold.MemberID)
	if hold.State != HoldCapturing || change.After.CapturedMinor != member.ShareMinor {
		if err := u.setHold(ctx, hold, HoldReleased); err != nil {
			return err
		}
		return u.service.returnStray(ctx, u.tx, u.partner, change)
	}
	if err := u.setHold(ctx, hold, HoldCaptured); err != nil {
		return err
	}
	return u.record(ctx, Capture, u.Member(hold.PayerID), member.ShareMinor)
}

// finishCollecting gives the verdict once the provider has answered for every capture.
func (u *update) finishCollecting(ctx context.Context) error {
	if u.Status != MerchCommit || len(u.holdsIn(HoldCapturing)) > 0 {
		return nil
	}
	if lacking := u.Lacking(); len(lacking) > 0 {
		u.GiveUpAt = cmp.Or(u.GiveUpAt, new(u.Now.Add(timeToMend)))
		u.tellAll(lacking, "declined")
		if u.HoldOf(u.Organizer()) != nil || u.Organizer().ShareMinor == 0 {
			u.tell(u.Organizer(), "stalled")
		}
		u.tellAgent("failed")
		return u.move(captureDeclined)
	}
	u.GiveUpAt = nil
	u.tellAll(u.Sharing(), "charged")
	if err := u.move(allCaptured); err != nil {
		return err
	}
	return u.openPayouts(ctx)
}

// giveUp ends a failed collection that was not made good in time.
func (u *update) giveUp(ctx context.Context) error {
	if len(u.holdsIn(HoldCaptured)) == 0 {
		return u.cancel(ctx)
	}
	return u.refund(ctx)
}
