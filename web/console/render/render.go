// Package render writes the kit's views as HTML and CSV.
package render

import (
	"context"
	"embed"
	"net/http"
	"net/url"
	"strings"

	"potluck/platform/actor"
	"potluck/web/kit"
	"potluck/web/layout"
)

// The names that the console keeps for itself in forms and queries.
const (
	TokenField      = "form_token"
	OnceField       = "form_once"
	DoneParameter   = "done"
	ExportParameter = "export"
)

//go:embed templates
var templates embed.FS

var (
	consolePage = layout.MustParse(templates, "templates/page.html", "templates/blocks.html", "templates/chart.html", "templates/field.html")
	doorPage    = layout.MustParse(templates, "templates/door.html", "templates/field.html")
)

// Target is where a kit path leads. Its URL is empty if the admin may not go there.
type Target struct {
	URL          string
	Acts, Danger bool
}

// Item is an entry of a menu.
type Item struct {
	Label, URL       string
	Current, Sandbox bool
}

// Menu is a section's pages. Only that of the current page is Open.
type Menu struct {
	Title string
	Open  bool
	Items []Item
}

// Frame is what surrounds every page.
type Frame struct {
	Menus               []Menu
	Partners            []Item
	AllPartners, Search string
}

// Presenter writes one request's answer.
type Presenter struct {
	Request   *kit.Request
	URL       *url.URL
	Resolve   func(path string) Target
	Addresses func(context.Context) (map[actor.Actor]string, error)

	addresses map[actor.Actor]string
	// tables counts those met so far, which numbers them for paging and export.
	tables int
	// err is the first that reading rows or addresses met.
	err error
}

type page struct {
	Frame
	*kit.Request
	Parent         button
	Title, Summary string
	Status         kit.Cell
	Buttons        []button
	FilterBar      *filterBar
	Parts          []part
	Form           *form
	SearchText     string
	Clock          string
}

// Write answers with a view inside the frame, and with a form below it unless that is nil.
func (p *Presenter) Write(w http.ResponseWriter, status int, frame Frame, view kit.View, described *Form) error {
	shown := page{
		Frame: frame, Request: p.Request, Parent: p.button(view.Parent), Title: view.Title, Summary: view.Summary,
		Status: p.cell(view.Status), Buttons: p.headButtons(view.Buttons), FilterBar: p.filterBar(), Parts: p.parts(view.Blocks),
	}
	if described != nil {
		shown.Form = &form{*described, fields(described.Fields, p.Request.Location())}
	}
	if frame.Search != "" && strings.HasSuffix(p.URL.Path, "/search") {
		shown.SearchText = p.URL.Query().Get("q")
	}
	var surround layout.Frame
	if owner := p.Request.Partner; owner != nil {
		surround = layout.Frame{Brand: owner.Name, Sandbox: owner.Sandbox}
		shown.Clock = p.cell(kit.Time(owner.Clock)).Text
	}
	if p.err != nil {
		return p.err
	}
	return consolePage.Render(w, status, surround, shown)
}

// Door is a page for somebody who is not signed in.
type Door struct {
	Title, Summary, Footnote string
	// Action is where the form goes. With no Button there is no form.
	Action, Button string
	Fields         []kit.Field
	Problem        string
	Link           kit.Link
}

// Write answers with the page.
func (d Door) Write(w http.ResponseWriter, status int) error {
	return doorPage.Render(w, status, layout.Frame{}, struct {
		Door
		Inputs []field
	}{d, fields(d.Fields, nil)})
}
