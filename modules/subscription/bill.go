package subscription

import (
	"context"
	"maps"
	"math/big"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/partner"
)

// dawn is before every billing date.
var dawn time.Time

type planMonth struct {
	planID string
	month  time.Time
}

// tally is a change to what plans have billed, month by month. Its sums can outgrow an int64.
type tally map[planMonth]*big.Int

// billing is what some of a subscription's bills come to, and when the one after them is due.
type billing struct {
	total *big.Int
	next  *time.Time
}

// count adds the bills that are due from one instant through another.
func (t tally) count(line timeline, from, through time.Time) billing {
	until := through.Add(time.Nanosecond)
	bills := billing{total: new(big.Int)}
	for _, s := range line.stretches {
		bills.total.Add(bills.total, t.add(s, from, until, 1))
		if bills.next == nil {
			bills.next = s.firstBill(until)
		}
	}
	return bills
}

// takeBack subtracts the bills before next, or all of them if there is no next.
func (t tally) takeBack(line timeline, next *time.Time) {
	for _, s := range line.stretches {
		switch {
		case next != nil:
			t.add(s, dawn, *next, -1)
		case s.until != nil:
			t.add(s, dawn, *s.until, -1)
		}
	}
}

// add counts a stretch's bills from one instant until another, a month at a time, and returns their sum.
func (t tally) add(s stretch, from, until time.Time, sign int64) *big.Int {
	if s.until != nil {
		until = earlier(until, *s.until)
	}
	first, end := s.Period.CountBefore(s.anchor, later(from, s.from)), s.Period.CountBefore(s.anchor, until)
	var amount big.Int
	for next := first; next < end; {
		key := planMonth{s.PlanID, Month.start(s.Period.After(s.anchor, next))}
		count := min(end, s.Period.CountBefore(s.anchor, Month.next(key.month))) - next
		if t[key] == nil {
			t[key] = new(big.Int)
		}
		t[key].Add(t[key], amount.SetInt64(sign*count*s.AmountMinor))
		next += count
	}
	return amount.Mul(big.NewInt(max(0, end-first)), big.NewInt(s.AmountMinor))
}

func (s stretch) firstBill(from time.Time) *time.Time {
	due := s.Period.After(s.anchor, s.Period.CountBefore(s.anchor, later(from, s.from)))
	if s.until != nil && !due.Before(*s.until) {
		return nil
	}
	return &due
}

func (t tally) store(ctx context.Context, tx *sqlx.Tx, p *partner.Partner) error {
	keys := slices.DeleteFunc(slices.Collect(maps.Keys(t)), func(key planMonth) bool { return t[key].Sign() == 0 })
	if len(keys) == 0 {
		return nil
	}
	_, err := tx.ExecContext(ctx, `
		INSERT INTO subscription.revenue AS r (partner_id, plan_id, month, billed)
		SELECT $1, plan_id, month, billed FROM unnest($2::text[], $3::date[], $4::numeric[]) AS counted (plan_id, month, billed)
		ORDER BY plan_id COLLATE "C", month
		ON CONFLICT (partner_id, plan_id, month) DO UPDATE SET billed = r.billed + excluded.billed`,
		p.ID,
		database.Texts(keys, func(key planMonth) string { return key.planID }),
		database.Texts(keys, func(key planMonth) string { return dateText(key.month) }),
		database.Texts(keys, func(key planMonth) string { return t[key].String() }))
	return err
}
