package subscription

import (
	"cmp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"potluck/modules/subscription/joda"
	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/sheet"
)

// cells reads the cells of an imported row, and keeps the first fault that it meets.
type cells struct {
	sheet.Row
	largestMinor int64
	err          error
}

func (c *cells) check(err error) { c.err = cmp.Or(c.err, err) }

// placeInRow rewords a fault in a field as one in the column of the same name.
func placeInRow(row sheet.Row, failure *fault.Error) error {
	return row.Fault(failure.Field, "%s", strings.TrimPrefix(failure.Message, failure.Field+": "))
}

func parseCell[T any](c *cells, name string, parse func(field, text string) (T, error)) (parsed T) {
	if !c.Has(name) {
		return parsed
	}
	parsed, err := parse(name, c.Text(name))
	if err != nil {
		c.check(placeInRow(c.Row, fault.From(err)))
	}
	return parsed
}

func (c *cells) require(names ...string) {
	for _, name := range names {
		if !c.Has(name) {
			c.check(c.Fault(name, "is required"))
		}
	}
}

func (c *cells) text(name string, most int) string {
	if utf8.RuneCountInString(c.Text(name)) > most {
		c.check(c.Fault(name, "is longer than %d characters", most))
	}
	return c.Text(name)
}

func (c *cells) id(name string) string {
	_, err := c.Identifier(name)
	c.check(err)
	return c.text(name, LongestID)
}

func (c *cells) status(name string, options ...Status) Status {
	return parseCell(c, name, func(field, text string) (Status, error) { return input.ParseChoice(field, text, options...) })
}

func (c *cells) period(name string) *joda.Period {
	if !c.Has(name) {
		return nil
	}
	return new(parseCell(c, name, joda.ParsePeriod))
}

// amount refuses even 29.00, whose writer more likely meant 2900 than 29.
func (c *cells) amount(name string) *int64 {
	if !c.Has(name) {
		return nil
	}
	text, _ := c.Decimal(name) // Its own message would suggest decimals; the empty text fails below.
	minor, err := strconv.ParseInt(text, 10, 64)
	if err != nil || minor < 0 || minor > c.largestMinor {
		c.check(c.Fault(name, "%s is not a whole number of minor units from 0 to %d. Write 29.00 as 2900",
			fault.Quote(c.Text(name)), c.largestMinor))
	}
	return &minor
}

// instant takes the dates that spreadsheets write, and then those that the API takes.
func (c *cells) instant(name string) *time.Time {
	if !c.Has(name) {
		return nil
	}
	written, _, err := c.Time(name, time.UTC)
	if err == nil {
		return new(parseCell(c, name, func(field, _ string) (time.Time, error) { return joda.Instant(field, written) }))
	}
	written, jodaErr := joda.ParseInstant(name, c.Text(name))
	if jodaErr != nil {
		c.check(err)
	}
	return &written
}

func (c *cells) classifiers() Classifiers {
	found := Classifiers{}
	for heading, cell := range c.Unknown() {
		if key := classifierOf(heading); key != "" {
			if err := found.Add(heading, key, cell); err != nil {
				c.check(fault.New(fault.Invalid, "Row %d, column %v.", c.Line, err))
			}
		}
	}
	return found
}
