package joda

import (
	"database/sql/driver"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"potluck/platform/fault"
)

const (
	hourMilliseconds = int64(time.Hour / time.Millisecond)
	dayMilliseconds  = int64(day / time.Millisecond)
	// MonthMilliseconds is the month of 30 days by which periods are compared.
	MonthMilliseconds = 30 * dayMilliseconds
	longestYears      = 100
	longest           = longestYears * 366 * dayMilliseconds
)

var (
	isoPeriod = regexp.MustCompile(`^P(?:(\d{1,8})Y)?(?:(\d{1,8})M)?(?:(\d{1,8})W)?(?:(\d{1,8})D)?` +
		`(?:T(?:(\d{1,8})H)?(?:(\d{1,8})M)?(?:(\d{1,10})(?:[.,](\d{1,9}))?S)?)?$`)
	wordedPeriod  = regexp.MustCompile(`^(\d{1,8})\s*(DAY|WEEK|MONTH|YEAR)S?$`)
	numericPeriod = regexp.MustCompile(`^\d+(\.\d+)?(E\+?\d+)?$`)
)

// Period is the time from one bill to the next. It keeps the units that it was written in.
type Period struct {
	years, months, weeks, days, hours, minutes, milliseconds int64
}

// ParsePeriod reads an ISO 8601 period, a count with a unit such as "3 MONTH", or a number of
// milliseconds. The period must be from an hour to a hundred years long.
func ParsePeriod(field, text string) (Period, error) {
	period, ok := readPeriod(strings.ToUpper(text))
	switch {
	case !ok && strings.Contains(text, "-"):
		return Period{}, fault.Field(field, "%s has a negative part; a period is at least an hour long", fault.Quote(text))
	case !ok:
		return Period{}, fault.Field(field, `%s is not a period such as "P1M" or "1 MONTH", or a number of milliseconds`, fault.Quote(text))
	case period.Milliseconds() < hourMilliseconds:
		return Period{}, fault.Field(field, "%s is shorter than an hour", fault.Quote(text))
	case period.calendarMonths() > 12*longestYears || period.Milliseconds() > longest:
		return Period{}, fault.Field(field, "%s is longer than %d years", fault.Quote(text), longestYears)
	}
	return period, nil
}

func readPeriod(text string) (Period, bool) {
	if parts := isoPeriod.FindStringSubmatch(text); parts != nil {
		return Period{
			years: number(parts[1]), months: number(parts[2]), weeks: number(parts[3]), days: number(parts[4]),
			hours: number(parts[5]), minutes: number(parts[6]), milliseconds: number(parts[7])*1000 + billionths(parts[8])/1e6,
		}, true
	}
	if parts := wordedPeriod.FindStringSubmatch(text); parts != nil {
		return readPeriod("P" + parts[1] + parts[2][:1])
	}
	const minute = 60_000
	length, whole := wholeNumber(text)
	return Period{hours: length / hourMilliseconds, minutes: length % hourMilliseconds / minute, milliseconds: length % minute},
		whole && numericPeriod.MatchString(text)
}

// String writes the period in ISO 8601.
func (p Period) String() string {
	date := part(p.years, "Y") + part(p.months, "M") + part(p.weeks, "W") + part(p.days, "D")
	clock := part(p.hours, "H") + part(p.minutes, "M")
	if fraction := p.milliseconds % 1000; fraction == 0 {
		clock += part(p.milliseconds/1000, "S")
	} else {
		clock += fmt.Sprintf("%d.%03dS", p.milliseconds/1000, fraction)
	}
	return strings.TrimSuffix("P"+date+"T"+clock, "T")
}

func part(count int64, unit string) string {
	if count == 0 {
		return ""
	}
	return strconv.FormatInt(count, 10) + unit
}

// MarshalText implements encoding.TextMarshaler.
func (p Period) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (p *Period) UnmarshalText(text []byte) (err error) {
	*p, err = ParsePeriod("period", string(text))
	return err
}

// Value implements driver.Valuer.
func (p Period) Value() (driver.Value, error) { return p.String(), nil }

// Scan implements sql.Scanner.
func (p *Period) Scan(source any) error { return p.UnmarshalText(fmt.Appendf(nil, "%s", source)) }
