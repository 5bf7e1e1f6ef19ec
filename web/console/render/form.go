package render

import (
	"slices"
	"time"

	"potluck/web/kit"
)

// Form is an action's form.
type Form struct {
	Fields         []kit.Field
	Button, Cancel string
	Danger         bool
	// Once tells this showing of the form from every other.
	Once    string
	Problem string
}

type form struct {
	Form
	Inputs []field
}

func (f *form) HasUpload() bool {
	return slices.ContainsFunc(f.Fields, func(field kit.Field) bool { return field.Control == kit.FilePicker })
}

type field struct {
	kit.Field
	Value string
	// Filter leaves out the word "optional".
	Filter bool
}

func fields(described []kit.Field, location *time.Location) (shown []field) {
	for _, one := range described {
		value := one.Typed
		if !one.Taken {
			value = one.Default(location)
		}
		if one.Control == kit.PasswordBox {
			value = ""
		}
		shown = append(shown, field{Field: one, Value: value})
	}
	return shown
}

type filterBar struct {
	Inputs []field
	Clear  string
}

func (p *Presenter) filterBar() *filterBar {
	if !slices.ContainsFunc(p.Request.Filters, func(field kit.Field) bool { return field.Control != kit.Unseen }) {
		return nil
	}
	bar := &filterBar{Inputs: fields(p.Request.Filters, p.Request.Location())}
	for i := range bar.Inputs {
		bar.Inputs[i].Filter = true
	}
	if p.filtered() {
		bar.Clear = p.unfiltered()
	}
	return bar
}

func (p *Presenter) filtered() bool {
	return slices.ContainsFunc(p.Request.Filters, func(field kit.Field) bool { return field.Taken && !field.Lasting })
}

func (p *Presenter) unfiltered() string {
	address := p.URL.EscapedPath()
	for _, field := range p.Request.Filters {
		if field.Lasting {
			address = kit.With(address, field.Name, field.Typed)
		}
	}
	return address
}
