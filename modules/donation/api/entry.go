package api

import (
	"github.com/gin-gonic/gin"

	"potluck/modules/donation"
	"potluck/modules/donation/document"
)

const signupPath = "/people/person_signup_helper"

func (h handler) showEntryPoint(c *gin.Context) error {
	v := h.view(c)
	titled := func(path, title string) document.Node { return v.link(path).With(members{"title": text(title)}) }
	signup := titled(signupPath, "Add or update a person")
	return respond(c, object(members{
		"motd":          text("Donations for " + v.partner.Name + "."),
		"vendor_name":   text("Potluck"),
		"product_name":  text("Potluck"),
		"osdi_version":  text("1.2.0"),
		"namespace":     text(donation.Namespace.Of(v.partner)),
		"max_pagesize":  document.Int(donation.MaxPageSize),
		"max_page_size": document.Int(donation.MaxPageSize),
		"_links": object(members{
			"curies":                    v.curies(),
			"self":                      titled("/", "The entry point"),
			"docs":                      object(members{"href": text(v.origin + "/docs/v1/"), "title": text("Documentation"), "type": text("text/html")}),
			"osdi:fundraising_pages":    titled("/fundraising_pages", "Fundraising pages"),
			"osdi:donations":            titled("/donations", "Donations"),
			"osdi:people":               titled("/people", "People"),
			"osdi:tags":                 titled("/tags", "Tags"),
			"osdi:lists":                titled("/lists", "Lists"),
			"osdi:person_signup_helper": signup,
			"osdi:person_signup":        signup,
			"potluck:totals":            titled("/totals", "Totals by recipient, source, page or period"),
		}),
	}))
}

// describeHelper answers a client that follows a helper's link as it would any other.
func describeHelper(c *gin.Context, v view, path, description string) error {
	return respond(c, object(members{
		"description": text(description),
		"_links":      object(members{"self": v.link(path), "curies": v.curies()}),
	}))
}

func (h handler) describeSignupHelper(c *gin.Context) error {
	return describeHelper(c, h.view(c), signupPath, "POST a person here to add or update them.")
}

func (h handler) describeDonationHelper(c *gin.Context) error {
	v := h.view(c)
	page, err := h.donations.Page(c.Request.Context(), v.partner, pathID(c, "page"))
	if err != nil {
		return err
	}
	return describeHelper(c, v, pagePath(page.ID)+"/record_donation_helper", "POST a donation and its person here to record both.")
}
