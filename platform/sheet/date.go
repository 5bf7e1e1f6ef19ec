package sheet

import (
	"regexp"
	"strings"
	"time"
)

// A year has four digits, since two would leave both the century and the order in doubt.
var (
	certainLayouts = []string{
		"2006-1-2", "2006/1/2", "2006.1.2",
		"2 Jan 2006", "2 January 2006", "2-Jan-2006", "Jan 2, 2006", "January 2, 2006",
	}
	orderedLayouts = map[DateOrder][]string{
		DayFirst:   {"2/1/2006", "2-1-2006", "2.1.2006", "2. 1. 2006"},
		MonthFirst: {"1/2/2006", "1-2-2006", "1.2.2006"},
	}
	clockStart = regexp.MustCompile(`(T|,? )\d\d?:`)
)

// date returns the day that text names, as midnight in UTC.
func (r Row) date(name, text string) (time.Time, error) {
	if day, ok := parseAny(certainLayouts, text); ok {
		return day, nil
	}
	dayFirst, fitsDayFirst := parseAny(orderedLayouts[DayFirst], text)
	monthFirst, fitsMonthFirst := parseAny(orderedLayouts[MonthFirst], text)
	if !fitsDayFirst && !fitsMonthFirst {
		return time.Time{}, r.refuse(name, "is not a date. Write it like 2026-12-31, with a four-digit year")
	}
	order := r.table.options.DateOrder
	if order == "" {
		order = r.evidentOrder(name, text, dayFirst.Equal(monthFirst))
	}
	if order == "" {
		return time.Time{}, r.refuse(name, "could mean %s or %s. Set the date order to dmy or mdy, or write it like 2026-12-31",
			dayFirst.Format("2 January"), monthFirst.Format("2 January"))
	}
	if day, ok := parseAny(orderedLayouts[order], text); ok {
		return day, nil
	}
	return time.Time{}, r.refuse(name, "is not a date in the order %s. Correct the cell or set the date order", order)
}

// evidentOrder returns nothing when neither the date nor its column shows the order.
func (r Row) evidentOrder(name, text string, sameEitherWay bool) DateOrder {
	own := orderProvenBy(text)
	dotted := strings.Contains(text, ".")
	switch {
	case own != "" && !dotted:
		return own
	case dotted || sameEitherWay:
		return DayFirst // Dots are written where the day comes first.
	}
	return r.table.column(name).provenOrder()
}

func orderProvenBy(cell string) DateOrder {
	date, _ := cutClock(cell)
	_, fitsDayFirst := parseAny(orderedLayouts[DayFirst], date)
	_, fitsMonthFirst := parseAny(orderedLayouts[MonthFirst], date)
	switch {
	case fitsDayFirst == fitsMonthFirst || strings.Contains(date, "."):
		return ""
	case fitsDayFirst:
		return DayFirst
	}
	return MonthFirst
}

// cutClock splits a cell, in upper case, into its date and the time of day that may follow.
func cutClock(cell string) (date, clock string) {
	if len(cell) > longestValueBytes {
		return "", ""
	}
	cell = strings.ToUpper(singleSpaced(cell))
	if at := clockStart.FindStringSubmatchIndex(cell); at != nil {
		return cell[:at[2]], cell[at[3]:]
	}
	return cell, ""
}

func parseAny(layouts []string, text string) (time.Time, bool) {
	for _, layout := range layouts {
		if parsed, err := time.ParseInLocation(layout, text, time.UTC); err == nil {
			return parsed, true
		}
	}
	return time.Time{}, false
}
