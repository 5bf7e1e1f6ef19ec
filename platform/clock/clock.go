// Package clock carries out what falls due by a partner's clock, and moves sandbox partners' clocks.
package clock

import (
	"context"
	"errors"
	"time"

	"potluck/platform/actor"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

// mostStops bounds how often one move of a clock halts on the way.
const mostStops = 400

// Sweep carries out everything of one sort that is due at p.Now(), and returns the next time at
// which it will have work, or nil. It may run twice at once, and must do each thing only once.
type Sweep func(ctx context.Context, p *partner.Partner) (next *time.Time, err error)

// Clock runs the sweeps.
type Clock struct {
	partners *partner.Store
	sweeps   []Sweep
}

// New returns a clock with no sweeps.
func New(partners *partner.Store) *Clock { return &Clock{partners: partners} }

// Add appends sweeps, which run in the order added. It is for start-up.
func (c *Clock) Add(sweeps ...Sweep) { c.sweeps = append(c.sweeps, sweeps...) }

// CheckMove says why the partner's clock cannot be set to the given time, if it cannot.
func CheckMove(p *partner.Partner, to time.Time) error {
	switch {
	case !p.Sandbox:
		return fault.New(fault.Forbidden, "Only a sandbox partner can move its clock.")
	case to.Before(p.Now()):
		return fault.Field("now", "the clock only moves forward, and it stands at %s", p.Now().Format(time.RFC3339Nano))
	}
	return nil
}

// Advance moves a sandbox partner's clock forward, unless it already stands later, and returns once
// all that fell due is done. The clock halts at each due time on the way, so things happen in their
// order and bear their own dates.
func (c *Clock) Advance(ctx context.Context, p *partner.Partner, to time.Time) (*partner.Partner, error) {
	for stops, arrived := 0, false; ; stops++ {
		next, err := c.Sweep(ctx, p)
		if err != nil || arrived {
			return p, err
		}
		if arrived = next == nil || !next.Before(to) || stops == mostStops; arrived {
			next = &to
		}
		if p, err = c.partners.MoveClock(ctx, p.ID, *next); err != nil {
			return nil, err
		}
	}
}

// Sweep runs every sweep for a partner, even if some fail, and returns the first time to come at
// which any has work.
func (c *Clock) Sweep(ctx context.Context, p *partner.Partner) (first *time.Time, err error) {
	ctx = actor.With(ctx, actor.System)
	for _, sweep := range c.sweeps {
		next, failure := sweep(ctx, p)
		err = errors.Join(err, failure)
		if next != nil && next.After(p.Now()) && (first == nil || next.Before(*first)) {
			first = next
		}
	}
	return first, err
}
