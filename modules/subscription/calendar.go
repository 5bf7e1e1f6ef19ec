package subscription

import "time"

// Interval is the length of a report's periods, in UTC. A week starts on Monday.
type Interval string

// The intervals.
const (
	Day   Interval = "day"
	Week  Interval = "week"
	Month Interval = "month"
)

// Dates is a run of days, with both ends included. Each is a midnight in UTC.
type Dates struct{ From, To time.Time }

// start returns the first instant of the period that holds the given one.
func (i Interval) start(instant time.Time) time.Time {
	instant = instant.UTC()
	year, month, day := instant.Date()
	switch i {
	case Month:
		day = 1
	case Week:
		day -= (int(instant.Weekday()) + 6) % 7
	}
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

// next returns the first instant of the period after the one that holds the given instant.
func (i Interval) next(instant time.Time) time.Time {
	switch start := i.start(instant); i {
	case Month:
		return start.AddDate(0, 1, 0)
	case Week:
		return start.AddDate(0, 0, 7)
	default:
		return start.AddDate(0, 0, 1)
	}
}

// split cuts dates into periods, and gives up after one more than most.
func (i Interval) split(dates Dates, most int) (periods []Dates) {
	for from := dates.From; !from.After(dates.To) && len(periods) <= most; from = i.next(from) {
		periods = append(periods, Dates{from, earlier(dayBefore(i.next(from)), dates.To)})
	}
	return periods
}

func (i Interval) isWhole(period Dates) bool {
	return period.From.Equal(i.start(period.From)) && period.To.Equal(dayBefore(i.next(period.From)))
}

func dayBefore(date time.Time) time.Time { return date.AddDate(0, 0, -1) }

func dateText(date time.Time) string { return date.Format(time.DateOnly) }

func earlier(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
