// Package joda reads and writes instants and periods in the forms of Java's Joda-Time library.
package joda

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"potluck/platform/fault"
)

const (
	firstYear, lastYear = 1900, 9999
	instantLayout       = "2006-01-02T15:04:05.000-0700"
	day                 = 24 * time.Hour
)

var (
	datePattern  = regexp.MustCompile(`^\+?(\d{1,9})(?:-(\d\d?)(?:-(\d\d?))?|-(\d{3})|-W(\d\d?)(?:-(\d))?)?$`)
	clockPattern = regexp.MustCompile(
		`^(?:(\d\d?)(?::(\d\d?)(?::(\d\d?))?)?(?:[.,](\d{1,9}))?)? ?(?:Z|UTC|([+-])(\d\d)(?::?([0-5]\d)(?::?([0-5]\d))?)?)?$`)
	// Ten digits might be seconds, and fewer are a year.
	quotedMilliseconds = regexp.MustCompile(`^-?\d{11,}$`)
)

// FormatInstant writes an instant in UTC, as 2030-01-31T09:00:00.000+0000.
func FormatInstant(instant time.Time) string { return instant.UTC().Format(instantLayout) }

// ParseInstant reads a calendar, ordinal or week date with an optional time and offset, to the
// millisecond. With no offset it is UTC. Eleven digits or more are epoch milliseconds.
func ParseInstant(field, text string) (time.Time, error) {
	if quotedMilliseconds.MatchString(text) {
		return ParseEpoch(field, text)
	}
	dateText, clockText := strings.ToUpper(text), ""
	if at := strings.IndexAny(dateText, "T "); at >= 0 {
		dateText, clockText = dateText[:at], dateText[at+1:]
	}
	dateParts, clockParts := datePattern.FindStringSubmatch(dateText), clockPattern.FindStringSubmatch(clockText)
	if dateParts == nil || clockParts == nil {
		return time.Time{}, fault.Field(field,
			"%s is neither an ISO 8601 instant, such as 2030-01-31T09:00:00Z, nor epoch milliseconds", fault.Quote(text))
	}
	if year := number(dateParts[1]); year < firstYear || year > lastYear {
		return time.Time{}, fault.Field(field,
			"%s reads as the year %d, which is outside %d to %d; write a date as 2030-01-31", fault.Quote(text), year, firstYear, lastYear)
	}
	date, dateExists := readDate(dateParts)
	clock, clockExists := readClock(clockParts)
	if !dateExists || !clockExists {
		return time.Time{}, fault.Field(field, "%s is not a date and time that exists", fault.Quote(text))
	}
	return Instant(field, date.Add(clock))
}

// ParseEpoch reads a number of milliseconds since the start of 1970.
func ParseEpoch(field, text string) (time.Time, error) {
	milliseconds, ok := wholeNumber(text)
	if !ok {
		return time.Time{}, fault.Field(field,
			"%s is not a whole number of milliseconds within the years %d to %d", fault.Quote(text), firstYear, lastYear)
	}
	return Instant(field, time.UnixMilli(milliseconds))
}

// Instant returns a time in UTC and to the millisecond, if it lies in the years 1900 to 9999.
func Instant(field string, instant time.Time) (time.Time, error) {
	instant = instant.UTC().Truncate(time.Millisecond)
	if year := instant.Year(); year < firstYear || year > lastYear {
		return time.Time{}, fault.Field(field, "falls in the year %d, which is outside %d to %d", year, firstYear, lastYear)
	}
	return instant, nil
}

func readDate(parts []string) (date time.Time, exists bool) {
	year := int(number(parts[1]))
	switch ordinal, week := parts[4], parts[5]; {
	case ordinal != "":
		date = time.Date(year, time.January, int(number(ordinal)), 0, 0, 0, 0, time.UTC)
		return date, date.Year() == year
	case week != "":
		return weekDate(year, int(number(week)), numberOrOne(parts[6]))
	}
	month, dayOfMonth := time.Month(numberOrOne(parts[2])), numberOrOne(parts[3])
	date = time.Date(year, month, dayOfMonth, 0, 0, 0, 0, time.UTC)
	return date, date.Month() == month && date.Day() == dayOfMonth
}

// weekDate counts from 4 January, which is always in the first week.
func weekDate(year, week, weekday int) (date time.Time, exists bool) {
	fourth := time.Date(year, time.January, 4, 0, 0, 0, 0, time.UTC)
	sinceMonday := (int(fourth.Weekday()) + 6) % 7
	date = fourth.AddDate(0, 0, 7*(week-1)+weekday-1-sinceMonday)
	foundYear, foundWeek := date.ISOWeek()
	return date, foundYear == year && foundWeek == week
}

// readClock returns the time since midnight UTC. A fraction belongs to the last unit given.
func readClock(parts []string) (clock time.Duration, exists bool) {
	hours, minutes, seconds, offsetHours := number(parts[1]), number(parts[2]), number(parts[3]), number(parts[6])
	unitSeconds := int64(1)
	if parts[2] == "" {
		unitSeconds = 3600
	} else if parts[3] == "" {
		unitSeconds = 60
	}
	offset := offsetHours*3600 + number(parts[7])*60 + number(parts[8])
	if parts[5] == "-" {
		offset = -offset
	}
	clock = time.Duration(hours*3600+minutes*60+seconds-offset)*time.Second + time.Duration(billionths(parts[4])*unitSeconds)
	return clock, hours < 24 && minutes < 60 && seconds < 60 && offsetHours < 24
}

func billionths(fraction string) int64 {
	const digits = 9
	return number((fraction + "000000000")[:digits])
}

// number reads the digits that a pattern matched. None are zero.
func number(digits string) (value int64) {
	for _, digit := range digits {
		value = value*10 + int64(digit-'0')
	}
	return value
}

func numberOrOne(digits string) int {
	if digits == "" {
		return 1
	}
	return int(number(digits))
}

// wholeNumber also takes 1.5e12, as encoders with only one type of number write it.
func wholeNumber(text string) (int64, bool) {
	const largestExact = 1 << 53
	value, err := strconv.ParseFloat(text, 64)
	return int64(value), err == nil && value == math.Trunc(value) && math.Abs(value) < largestExact
}
