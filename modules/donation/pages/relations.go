package pages

import (
	"net/http"
	"slices"

	"github.com/gin-gonic/gin"

	"potluck/platform/fault"
	"potluck/platform/server"
	"potluck/web/layout"
)

var relationsPage = layout.MustParse(templates, "templates/relations.html")

type relation struct{ Name, Methods, Meaning string }

var relations = []relation{
	{"fundraising_pages", "GET, POST", "The pages that donations are made to."},
	{"fundraising_page", "GET, PUT, DELETE", "One page, with its totals."},
	{"record_donation_helper", "POST", "Records a donation and its person at once. It also works without a key."},
	{"record_donations_helper", "POST", "Another name for record_donation_helper."},
	{"donations", "GET, POST", "All donations, or those of a page or a person."},
	{"people", "GET, POST", "Donors and supporters."},
	{"person", "GET, PUT, DELETE", "One person."},
	{"person_signup_helper", "POST", "Adds or updates a person, with their tags and lists."},
	{"person_signup", "POST", "Another name for person_signup_helper."},
	{"tags", "GET, POST", "Labels for people."},
	{"tag", "GET, PUT, DELETE", "One tag."},
	{"taggings", "GET, POST", "Which people have a tag, or which tags a person has."},
	{"lists", "GET, POST", "Fixed lists of people."},
	{"list", "GET, PUT, DELETE", "One list."},
	{"items", "GET, POST", "Which people are on a list, or which lists a person is on."},
	{"attendance", "", "The attendance, on another system, that a donation paid for."},
	{"submission", "", "The form submission, on another system, that a donation came with."},
	{"donate", "GET", "A fundraising page's hosted form, in HTML."},
	{"totals", "GET", "Totals by recipient, source, page or period."},
	{"statement", "GET", "What a person gave in a year."},
}

// showRelations is where the API's curies lead.
func showRelations(c *gin.Context) error {
	shown := relations
	if name := server.Segment(c, "relation"); name != "" {
		at := slices.IndexFunc(relations, func(r relation) bool { return r.Name == name })
		if at < 0 {
			return fault.New(fault.NotFound, "The donations API has no link of that name.")
		}
		shown = relations[at : at+1]
	}
	return relationsPage.Render(c.Writer, http.StatusOK, layout.Frame{}, shown)
}
