package consoletest

import (
	"cmp"
	"mime/multipart"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"potluck/platform/testing/apitest"
)

// Form is a filled-in form. Sending it twice is a double click.
type Form struct {
	URL    string
	Values url.Values
	// Controls has each field's kind: an input's type, "amount", "select" or "textarea".
	Controls map[string]string

	admin *Admin
}

func (f *Form) read(control *html.Node) {
	name, _ := attribute(control, "name")
	value, _ := attribute(control, "value")
	kind, _ := attribute(control, "type")
	switch _, ticked := attribute(control, "checked"); {
	case control.Data == "select":
		options := elements(control, "option")
		chosen := slices.IndexFunc(options, func(option *html.Node) bool {
			_, selected := attribute(option, "selected")
			return selected
		})
		if len(options) > 0 {
			value, _ = attribute(options[max(chosen, 0)], "value")
		}
	case control.Data == "textarea" && control.FirstChild != nil:
		value = control.FirstChild.Data
	case control.Data == "input" && kind == "":
		kind = "amount"
	case kind == "checkbox" && !ticked:
		value = ""
	}
	f.Controls[name] = cmp.Or(kind, control.Data)
	f.Values.Set(name, value)
}

// With changes fields, which the form must have. A checkbox takes "yes" or "".
func (f *Form) With(namesAndValues ...string) *Form {
	f.admin.t.Helper()
	for pair := range slices.Chunk(namesAndValues, 2) {
		if f.Controls[pair[0]] == "" {
			f.admin.t.Fatalf("%s has no field %q, only %v", f.URL, pair[0], f.Controls)
		}
		f.Values.Set(pair[0], pair[1])
	}
	return f
}

// Submit sends the form, and opens the page that it leads to.
func (f *Form) Submit() *Page {
	f.admin.t.Helper()
	return f.admin.follow(f.URL, f.Post())
}

// Post sends the form and returns the first answer.
func (f *Form) Post() *apitest.Response {
	f.admin.t.Helper()
	var body strings.Builder
	parts := multipart.NewWriter(&body)
	// Writing to memory cannot fail.
	for name := range f.Values {
		if value := f.Values.Get(name); f.Controls[name] != "file" {
			_ = parts.WriteField(name, value)
		} else if value != "" {
			file, _ := parts.CreateFormFile(name, "upload.csv")
			_, _ = file.Write([]byte(value))
		}
	}
	_ = parts.Close()
	response := f.admin.Client.WithHeader("Content-Type", parts.FormDataContentType()).Post(f.URL, body.String())
	f.admin.keepCookie(response)
	return response
}
