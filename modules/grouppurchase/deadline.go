package grouppurchase

import (
	"time"
	_ "time/tzdata" // Deadlines must not depend on the host's zone files.

	"potluck/platform/fault"
	"potluck/platform/input"
)

const mostDaysAhead = 365

// Zone is where the protocol's days begin and end, for every merchant.
var Zone, _ = time.LoadLocation("America/Los_Angeles") // The zone is compiled in.

// ReadDeadline reads an instant, or a date, which stands for the midnight that closes it.
func ReadDeadline(value input.Value) time.Time {
	deadline := value.Time(Zone)
	if deadline.DateOnly {
		return closeOfDay(deadline.Time)
	}
	return deadline.Time
}

func closeOfDay(instant time.Time) time.Time {
	year, month, day := instant.In(Zone).Date()
	return time.Date(year, month, day+1, 0, 0, 0, 0, Zone)
}

// LastDay returns the last instant before a deadline, whose date is the one that people know it by.
func LastDay(deadline time.Time) time.Time { return deadline.Add(-time.Microsecond).In(Zone) }

// InWords writes an instant for people.
func InWords(instant time.Time) string {
	if last := LastDay(instant); closeOfDay(last).Equal(instant) {
		return last.Format("the end of Monday, January 2, 2006, Pacific time")
	}
	return instant.In(Zone).Format("3:04 pm on Monday, January 2, 2006, Pacific time")
}

// Timestamp writes an instant as the protocol does.
func Timestamp(instant time.Time) string { return instant.In(Zone).Format(time.RFC3339) }

func checkDeadline(field string, deadline, now time.Time) error {
	switch {
	case !deadline.After(now):
		return fault.Field(field, "%s has passed; it is now %s", Timestamp(deadline), Timestamp(now))
	case deadline.In(Zone).Year() > 9999:
		return fault.Field(field, "must be before the year 10000")
	}
	return nil
}

// setDeadline revives a purchase that had expired, and asks its members back.
func (u *update) setDeadline(deadline time.Time) {
	u.Deadline = deadline
	if !u.Expired {
		return
	}
	u.Expired = false
	u.publish("revived", nil)
	u.tellAll(u.Present(), "revived")
}

// LatestChoice is the latest deadline that the organizer may choose.
func (g *Group) LatestChoice() time.Time {
	if g.LatestDeadline != nil {
		return *g.LatestDeadline
	}
	return closeOfDay(g.Now.AddDate(0, 0, mostDaysAhead))
}

// chooseDeadline sets the organizer's deadline. On the merchant's last day it is the merchant's hour.
func (u *update) chooseDeadline(deadline time.Time) error {
	latest := u.LatestChoice()
	if deadline.After(closeOfDay(LastDay(latest))) {
		return fault.Field("deadline", "can be no later than %s", InWords(latest))
	}
	if deadline.After(latest) {
		deadline = latest
	}
	if err := checkDeadline("deadline", deadline, u.Now); err != nil {
		return err
	}
	u.setDeadline(deadline)
	return nil
}
