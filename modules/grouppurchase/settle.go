package grouppurchase

import (
	"context"
	"errors"
	"slices"
	"time"

	"potluck/platform/payments"
)

// catchUp carries out the deadlines that have passed, so that no action has to wait for a sweep.
func (u *update) catchUp(ctx context.Context) error {
	switch {
	case u.Frozen(u.Now) && !u.Expired:
		return u.expire(ctx)
	case u.Status == Failed && !u.Now.Before(*u.GiveUpAt):
		return u.giveUp(ctx)
	}
	return nil
}

// settle does whatever the group's state calls for. Doing it again changes nothing.
func (u *update) settle(ctx context.Context) error {
	u.recount()
	err := u.run(ctx, (*update).finishCollecting, (*update).catchUp, (*update).finishRefunding,
		(*update).closeOffers, (*update).renewHolds, (*update).openOffers)
	u.noticeTipping()
	u.DueAt = u.nextDue()
	return err
}

func (u *update) expire(ctx context.Context) error {
	if err := u.releaseAll(ctx); err != nil {
		return err
	}
	u.Expired = true
	u.recount()
	u.noteChange(ChangeExpired, "expired")
	u.tellAll(u.Present(), "expired")
	return nil
}

// closeOffers ends the links whose holds could no longer be accepted.
func (u *update) closeOffers(ctx context.Context) error {
	return u.releaseWhere(ctx, func(hold *Hold) bool { return hold.State == HoldOffered && !u.fits(hold) })
}

// openOffers gives a link to each member from whom a hold is wanted.
func (u *update) openOffers(ctx context.Context) error {
	for _, member := range u.Members {
		if !u.WantsHold(member) || u.offerTo(member, member) != nil {
			continue
		}
		// A provider that has been disconnected must not keep the rest of the update from being recorded.
		if _, err := u.offer(ctx, member, member, member.Stake); err != nil && !errors.Is(err, payments.ErrNoProvider) {
			return err
		}
	}
	return nil
}

func (u *update) noticeTipping() {
	if !u.Status.Uncommitted() {
		return
	}
	tipped := u.Missing() == Stake{}
	if tipped && !u.Tipped {
		u.publish("tipped", nil)
		u.tell(u.Organizer(), "tipped")
	}
	u.Tipped = tipped
}

func (g *Group) nextDue() *time.Time {
	var times []time.Time
	for _, hold := range g.holdsToRenew() {
		times = append(times, g.renewalDue(hold))
	}
	if g.Status.Uncommitted() && !g.Expired {
		times = append(times, g.Deadline)
	}
	if g.Status == Failed {
		times = append(times, *g.GiveUpAt)
	}
	if len(times) == 0 {
		return nil
	}
	return new(slices.MinFunc(times, time.Time.Compare))
}
