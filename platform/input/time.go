package input

import (
	"cmp"
	"regexp"
	"strconv"
	"time"

	"potluck/platform/fault"
)

// A space stands for the offset's plus sign when a query did not escape it.
var isoTime = regexp.MustCompile(
	`^(?i)(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d(?:[.,]\d{1,9})?))?(?:\s?(Z|UTC)|\s?([ +-])([01]\d)(?::?([0-5]\d))?)?)?$`)

// Time is an instant, with what its text left unsaid.
type Time struct {
	time.Time
	// DateOnly says that no time of day was given, so Time is the day's start.
	DateOnly bool
	// Zoned says that an offset was given, which Time keeps.
	Zoned bool
}

// Time returns an ISO 8601 date or date and time. One with no offset is read in location.
func (v Value) Time(location *time.Location) Time {
	return Parse(v, longestScalar, func(field, text string) (Time, error) { return ParseTime(field, text, location) })
}

// End returns the last instant that a date or time covers, or otherwise if none is given.
func (v Value) End(location *time.Location, otherwise time.Time) time.Time {
	if !v.Given() {
		return otherwise
	}
	return v.Time(location).End()
}

// ParseTime reads an ISO 8601 date or date and time, to the microsecond. One with no offset is read in location.
func ParseTime(field, text string, location *time.Location) (Time, error) {
	parts := isoTime.FindStringSubmatch(text)
	if parts == nil {
		return Time{}, fault.Field(field, "%s is not an ISO 8601 date or time, such as 2030-01-31T09:00:00Z", fault.Quote(text))
	}
	date, clock, seconds, utc, sign := parts[1], parts[2], parts[3], parts[4], parts[5]
	if utc != "" {
		location = time.UTC
	} else if sign != "" {
		location = fixedZone(sign, parts[6], parts[7])
	}
	instant, err := time.ParseInLocation(time.DateTime, date+" "+cmp.Or(clock, "00:00")+":"+cmp.Or(seconds, "00"), location)
	if err != nil {
		return Time{}, fault.Field(field, "%s is not a date and time that exists", fault.Quote(text))
	}
	if year := instant.UTC().Year(); year < 1000 || year > 9999 {
		return Time{}, fault.Field(field, "%s is outside the years 1000 to 9999 in UTC", fault.Quote(text))
	}
	return Time{Time: instant.Truncate(time.Microsecond), DateOnly: clock == "", Zoned: utc != "" || sign != ""}, nil
}

func fixedZone(sign, hours, minutes string) *time.Location {
	h, _ := strconv.Atoi(hours) // The pattern admits only digits, or nothing for zero.
	m, _ := strconv.Atoi(minutes)
	if sign == "-" {
		return time.FixedZone("", -(h*60+m)*60)
	}
	return time.FixedZone("", (h*60+m)*60)
}

// End is the last instant that the text covers: Time itself, or the end of the day if only a date was given.
func (t Time) End() time.Time {
	if t.DateOnly {
		return t.AddDate(0, 0, 1).Add(-time.Microsecond)
	}
	return t.Time
}
