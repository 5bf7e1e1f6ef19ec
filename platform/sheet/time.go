package sheet

import (
	"regexp"
	"strings"
	"time"
)

var (
	clockLayouts = []string{"15:04:05", "15:04", "3:04:05PM", "3:04PM"}
	zoneLayouts  = []string{"Z07:00", "Z0700", "Z07", "UTC", "GMT"}
	zoneSuffix   = regexp.MustCompile(`(Z|UTC|GMT|[-+][\d:]+)$`)
)

// Time reads a date, with or without a time of day and an offset, and returns it in location.
//
// The date is ISO, day.month.year, written with an English month, or written with slashes or hyphens in an order
// that is declared or evident. A date alone gives the first instant of that day in location, and dateOnly.
// A time without an offset is read in location, and refused if the clocks there skip or repeat it.
func (r Row) Time(name string, location *time.Location) (instant time.Time, dateOnly bool, err error) {
	if !r.Has(name) {
		return time.Time{}, false, r.empty(name)
	}
	date, clock := cutClock(r.Text(name))
	day, err := r.date(name, date)
	if err != nil {
		return time.Time{}, false, err
	}
	if clock == "" {
		return startOfDay(day, location), true, nil
	}
	instant, err = r.timeOfDay(name, day, strings.ReplaceAll(clock, " ", ""), location)
	return instant, false, err
}

func (r Row) timeOfDay(name string, day time.Time, text string, location *time.Location) (time.Time, error) {
	suffix := zoneSuffix.FindString(text)
	clock, isClock := parseAny(clockLayouts, strings.TrimSuffix(text, suffix))
	zone, isZone := parseAny(zoneLayouts, suffix)
	if !isClock || suffix != "" && !isZone {
		return time.Time{}, r.refuse(name, "has no valid time of day. Write it like 2026-12-31T18:30:00+01:00")
	}
	if isZone {
		return combine(day, clock, zone.Location()).In(location), nil
	}
	instant := combine(day, clock, location)
	if !wallClock(instant).Equal(combine(day, clock, time.UTC)) || isRepeated(instant) {
		return time.Time{}, r.refuse(name, "is skipped or repeated when the clocks change in %s. Add its offset, such as +01:00", location)
	}
	return instant, nil
}

func combine(day, clock time.Time, location *time.Location) time.Time {
	return time.Date(day.Year(), day.Month(), day.Day(), clock.Hour(), clock.Minute(), clock.Second(), clock.Nanosecond(), location)
}

func wallClock(instant time.Time) time.Time { return combine(instant, instant, time.UTC) }

func startOfDay(day time.Time, location *time.Location) time.Time {
	start := combine(day, day, location)
	if wallClock(start).Before(day) {
		// The clocks skip this midnight, so the day starts when they change.
		_, start = start.ZoneBounds()
	}
	return start
}

func isRepeated(instant time.Time) bool {
	for _, shift := range []time.Duration{-time.Hour, -time.Hour / 2, time.Hour / 2, time.Hour} {
		if wallClock(instant.Add(shift)).Equal(wallClock(instant)) {
			return true
		}
	}
	return false
}
