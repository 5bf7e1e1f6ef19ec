package joda

import "time"

// meanMonthMilliseconds is a twelfth of the Gregorian calendar's mean year.
const meanMonthMilliseconds = 2_629_746_000

func (p Period) calendarMonths() int64 { return 12*p.years + p.months }

func (p Period) fixedMilliseconds() int64 {
	return (7*p.weeks+p.days)*dayMilliseconds + p.hours*hourMilliseconds + p.minutes*60_000 + p.milliseconds
}

// Milliseconds is the period's length, taking a year as twelve months and a month as 30 days.
func (p Period) Milliseconds() int64 {
	return p.calendarMonths()*MonthMilliseconds + p.fixedMilliseconds()
}

// Equivalent reports whether two periods give the same dates, as P1Y and P12M do.
func (p Period) Equivalent(other Period) bool {
	return p.calendarMonths() == other.calendarMonths() && p.fixedMilliseconds() == other.fixedMilliseconds()
}

// After returns the instant that lies a number of periods after start, in UTC. A day that the
// month lacks becomes its last: 31 January is followed by 28 February and 31 March.
func (p Period) After(start time.Time, periods int64) time.Time {
	start = start.UTC()
	moved := start.AddDate(0, int(periods*p.calendarMonths()), 0)
	if overrun := moved.Day(); overrun != start.Day() {
		moved = moved.Add(-time.Duration(overrun) * day)
	}
	return time.UnixMilli(moved.UnixMilli() + periods*p.fixedMilliseconds()).UTC()
}

// CountBefore returns how many of the instants After(start, 0), After(start, 1) and so on come before end.
func (p Period) CountBefore(start, end time.Time) int64 {
	meanLength := p.calendarMonths()*meanMonthMilliseconds + p.fixedMilliseconds()
	count := max(0, (end.UnixMilli()-start.UnixMilli())/meanLength-1)
	for p.After(start, count).Before(end) {
		count++
	}
	return count
}
