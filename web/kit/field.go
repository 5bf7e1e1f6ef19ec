package kit

import (
	"strings"
	"time"

	"potluck/platform/fault"
	"potluck/platform/input"
)

// Control is what a field is filled in with.
type Control string

// The controls. Most are the type of an HTML input.
const (
	TextBox     Control = "text"
	TextArea    Control = "textarea"
	EmailBox    Control = "email"
	PasswordBox Control = "password"
	NumberBox   Control = "number"
	AmountBox   Control = "amount"
	DateBox     Control = "date"
	TimeBox     Control = "datetime-local"
	Select      Control = "select"
	Tick        Control = "checkbox"
	FilePicker  Control = "file"
	Unseen      Control = "hidden"
)

// Option is one of a choice's values.
type Option struct{ Value, Label string }

// Options labels each value with its Words.
func Options[T ~string](values ...T) []Option {
	options := make([]Option, len(values))
	for i, value := range values {
		options[i] = Option{string(value), Words(value)}
	}
	return options
}

// Field is an input of a form or a filter, bound to a variable. Line, Amount, Choice and the like make one.
type Field struct {
	Control           Control
	Name, Label, Hint string
	Options           []Option
	// Unit stands before an amount.
	Unit string
	// Autocomplete tells the browser what it may fill in.
	Autocomplete string
	// Longest is counted in characters.
	Longest              int
	MayBeBlank, Unlogged bool
	// Lasting marks a filter that says what the page is about, and so stays when the others are cleared.
	Lasting bool

	// Typed is what was entered, once Taken. Problem says what is wrong with it.
	Typed, Problem string
	Taken          bool

	// Default writes the variable's value as it would be typed.
	Default func(*time.Location) string
	// Read sets the variable from text, which is blank only if that is allowed.
	Read func(text string, location *time.Location) error
}

// Optional lets the field be blank, which sets its variable to zero.
func (f Field) Optional() Field {
	f.MayBeBlank = true
	return f
}

// Private keeps what is entered out of the audit log, as a person's details and secrets must be.
func (f Field) Private() Field {
	f.Unlogged = true
	return f
}

// Hinting adds a line of help.
func (f Field) Hinting(hint string) Field {
	f.Hint = hint
	return f
}

// UpTo changes how many characters the field takes.
func (f Field) UpTo(characters int) Field {
	f.Longest = characters
	return f
}

// Completing tells browsers what the field is for, with a value of HTML's autocomplete attribute.
func (f Field) Completing(purpose string) Field {
	f.Autocomplete = purpose
	return f
}

// Take reads what was sent for the field into its variable, or notes the problem with it.
func (f *Field) Take(value input.Value, location *time.Location) {
	const longestKept = 1 << 20
	// A document keeps only its first fault, and each field wants its own.
	own := value.Detached()
	f.Typed, f.Taken = strings.ReplaceAll(own.Text(longestKept), "\r\n", "\n"), true
	switch {
	case own.Err() != nil:
		f.Blame(own.Err())
	case len([]rune(f.Typed)) > f.Longest:
		f.Blame(fault.Field(f.Name, "is longer than %d characters", f.Longest))
	case f.Typed == "" && !f.MayBeBlank:
		f.Blame(fault.Field(f.Name, "is required"))
	default:
		f.Blame(f.Read(f.Typed, location))
	}
}

// Blame notes err, unless it is nil, as the field's problem.
func (f *Field) Blame(err error) {
	if err != nil {
		f.Problem = f.Label + ": " + strings.TrimPrefix(fault.From(err).Message, f.Name+": ")
	}
}
