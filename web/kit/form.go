package kit

import (
	"fmt"
	"strings"

	"potluck/platform/audit"
	"potluck/platform/sheet"
)

// Form is an action as it applies to one subject.
type Form struct {
	// Subject names what is acted on, on the form and in the audit log. Back is its page.
	Subject, Back string
	// Summary says what will happen.
	Summary string
	// Blocks stand above the fields.
	Blocks []Block
	Fields []Field
	// Submit runs once every field has been read into its variable. The reason is empty unless the action demands one.
	Submit func(reason string) (Outcome, error)
}

// Outcome is what the admin is told after an action.
type Outcome struct {
	Message string
	// Next is the page to go on to. Empty means the form's Back.
	Next string
	// Secrets are shown once, ready to copy, and kept nowhere afterwards.
	Secrets []audit.Detail
}

// Done returns an outcome with a message.
func Done(format string, arguments ...any) Outcome {
	return Outcome{Message: fmt.Sprintf(format, arguments...)}
}

// Ignoring adds which columns of an imported file were not read, if any.
func (o Outcome) Ignoring(headings []string) Outcome {
	if len(headings) > 0 {
		o.Message += " Columns not read: " + strings.Join(headings, ", ") + "."
	}
	return o
}

// Then sets the page to go on to.
func (o Outcome) Then(path string) Outcome {
	o.Next = path
	return o
}

// Showing adds a secret, unless it is empty.
func (o Outcome) Showing(label, secret string) Outcome {
	if secret != "" {
		o.Secrets = append(o.Secrets, audit.Detail{Label: label, Value: secret})
	}
	return o
}

// Sheet is an uploaded CSV file, with what its sender says about it.
type Sheet struct {
	content []byte
	options sheet.Options
}

// Fields are the upload, and the choices that settle what a file leaves open.
func (s *Sheet) Fields(hint string) []Field {
	return []Field{
		Upload("file", "CSV file", &s.content).Hinting(hint),
		Choice("decimal_mark", "Decimal mark", &s.options.DecimalMark,
			Option{"", "Work it out from the file"}, Option{string(sheet.Point), "Point: 1,234.50"}, Option{string(sheet.Comma), "Comma: 1.234,50"}),
		Choice("date_order", "Order of dates", &s.options.DateOrder,
			Option{"", "Work it out from the file"}, Option{string(sheet.DayFirst), "Day first: 31/12/2030"}, Option{string(sheet.MonthFirst), "Month first: 12/31/2030"}),
		Line("charset", "Encoding", &s.options.Charset).Optional().Hinting("Only for a file that is not Unicode, such as windows-1252."),
	}
}

// Read reads the file, in Submit.
func (s *Sheet) Read(r *Request, columns []sheet.Column) (*sheet.Table, error) {
	s.options.Columns, s.options.MaxRows = columns, r.Limits.BatchItems
	return sheet.Read(s.content, s.options)
}
