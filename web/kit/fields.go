package kit

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/google/uuid"

	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/money"
)

const (
	longestLine      = 256
	longestParagraph = 5000
	timeLayout       = "2006-01-02T15:04"
)

// Parsed is a line of text that parse reads and show writes. Parse gets the field's name for its
// faults, and never blank text.
func Parsed[T any](name, label string, into *T, show func(T) string, parse func(field, text string) (T, error)) Field {
	return Field{
		Control: TextBox, Name: name, Label: label, Longest: longestLine,
		Default: func(*time.Location) string { return show(*into) },
		Read: func(text string, _ *time.Location) (err error) {
			var value T
			if text != "" {
				value, err = parse(name, text)
			}
			if err == nil {
				*into = value
			}
			return err
		},
	}
}

func (f Field) as(control Control) Field {
	f.Control = control
	return f
}

func plain[T ~string](text T) string { return string(text) }

// Line is a line of text.
func Line[T ~string](name, label string, into *T) Field {
	return Parsed(name, label, into, plain, func(_, text string) (T, error) { return T(text), nil })
}

// Paragraph is text with line breaks.
func Paragraph(name, label string, into *string) Field {
	return Line(name, label, into).as(TextArea).UpTo(longestParagraph)
}

// Hidden carries a value along unseen, as a filter that only a link sets.
func Hidden(name string, into *string) Field {
	return Line(name, Words(name), into).as(Unseen).Optional()
}

// HiddenID is Hidden for a UUID.
func HiddenID(name string, into *uuid.UUID) Field {
	show := func(id uuid.UUID) string {
		if id == uuid.Nil {
			return ""
		}
		return id.String()
	}
	return Parsed(name, Words(name), into, show, func(_, text string) (uuid.UUID, error) {
		if id := ParseID(text); id != uuid.Nil {
			return id, nil
		}
		return uuid.Nil, fault.Field(name, "is not an id")
	}).as(Unseen).Optional()
}

// Email is an address, read in lower case. It is private.
func Email(name, label string, into *string) Field {
	return Parsed(name, label, into, plain, input.ParseEmail).as(EmailBox).Private()
}

// Password is text that is never shown or logged.
func Password(name, label string, into *string) Field {
	return Line(name, label, into).as(PasswordBox).Private().UpTo(longestParagraph)
}

// Integer is a whole number from least to most. Zero shows as blank.
func Integer[T ~int | ~int64](name, label string, into *T, least, most T) Field {
	show := func(number T) string {
		if number == 0 {
			return ""
		}
		return fmt.Sprint(int64(number))
	}
	return Parsed(name, label, into, show, func(_, text string) (T, error) {
		number, err := strconv.ParseInt(text, 10, 64)
		if err != nil || number < int64(least) || number > int64(most) {
			return 0, fault.Field(name, "must be a whole number from %s to %s", Number(least).Text, Number(most).Text)
		}
		return T(number), nil
	}).as(NumberBox)
}

// Amount is money above zero, in the currency that its variable already has.
func Amount(name, label string, into *money.Amount) Field {
	currency := into.Currency
	show := func(minor int64) string {
		if minor == 0 {
			return ""
		}
		return currency.Minor(minor).Decimal()
	}
	field := Parsed(name, label, &into.Minor, show, func(_, text string) (int64, error) {
		amount, err := money.ParseTyped(name, text, currency)
		if err == nil && amount.Minor == 0 {
			return 0, fault.Field(name, "must be above zero")
		}
		return amount.Minor, err
	}).as(AmountBox)
	field.Unit = string(currency)
	return field
}

// Choice is one of the options. An option with an empty value lets it be blank.
func Choice[T ~string](name, label string, into *T, options ...Option) Field {
	var values []T
	for _, option := range options {
		values = append(values, T(option.Value))
	}
	field := Parsed(name, label, into, plain, func(_, text string) (T, error) {
		if slices.Contains(values, T(text)) {
			return T(text), nil
		}
		return input.ParseChoice(name, text, values...)
	}).as(Select)
	field.Options, field.MayBeBlank = options, slices.Contains(values, "")
	return field
}

// Checkbox is yes or no.
func Checkbox(name, label string, into *bool) Field {
	show := func(ticked bool) string {
		if ticked {
			return "yes"
		}
		return ""
	}
	return Parsed(name, label, into, show, func(_, text string) (bool, error) {
		_, err := input.ParseChoice(name, text, "yes")
		return true, err
	}).as(Tick).Optional()
}

// Upload is a file's content. The audit log keeps only its name.
func Upload(name, label string, into *[]byte) Field {
	return Parsed(name, label, into, func([]byte) string { return "" }, func(_, content string) ([]byte, error) {
		return []byte(content), nil
	}).as(FilePicker)
}

// Day is a date, read as its first instant in the partner's time zone.
func Day(name, label string, into *time.Time) Field {
	return instant(name, label, into, time.DateOnly, func(t input.Time) time.Time { return t.Time }).as(DateBox)
}

// DayEnd is a date, read as its last instant in the partner's time zone.
func DayEnd(name, label string, into *time.Time) Field {
	return instant(name, label, into, time.DateOnly, input.Time.End).as(DateBox)
}

// Moment is a date and a time of day in the partner's time zone.
func Moment(name, label string, into *time.Time) Field {
	return instant(name, label, into, timeLayout, func(t input.Time) time.Time { return t.Time }).as(TimeBox)
}

func instant(name, label string, into *time.Time, layout string, pick func(input.Time) time.Time) Field {
	return Field{
		Name: name, Label: label, Longest: longestLine,
		Default: func(location *time.Location) string {
			if into.IsZero() {
				return ""
			}
			return into.In(location).Format(layout)
		},
		Read: func(text string, location *time.Location) error {
			if text == "" {
				*into = time.Time{}
				return nil
			}
			parsed, err := input.ParseTime(name, text, location)
			if err == nil {
				*into = pick(parsed)
			}
			return err
		},
	}
}

// IfSet returns nil for the zero time, which is what a blank date gives.
func IfSet(instant time.Time) *time.Time {
	if instant.IsZero() {
		return nil
	}
	return &instant
}
