package api

import (
	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"potluck/modules/donation"
	"potluck/modules/donation/document"
	"potluck/platform/auth"
	"potluck/platform/money"
	"potluck/platform/partner"
)

const fieldVerified = "potluck:verified"

// view writes one partner's records as HAL.
type view struct {
	origin    string
	partner   *partner.Partner
	donations *donation.Service
}

func (h handler) view(c *gin.Context) view {
	return view{h.platform.Config.PublicURL, auth.Partner(c), h.donations}
}

func pagePath(id uuid.UUID) string   { return "/fundraising_pages/" + id.String() }
func personPath(id uuid.UUID) string { return "/people/" + id.String() }

func groupsPath(kind donation.GroupKind) string { return "/" + string(kind) + "s" }

func groupPath(kind donation.GroupKind, id uuid.UUID) string {
	return groupsPath(kind) + "/" + id.String()
}

func decimal(amount money.Amount) document.Node { return document.Decimal(amount.Decimal()) }

func (v view) page(page donation.PageWithTotals) document.Node {
	path, hosted := pagePath(page.ID), v.donations.DonateURL(page.ID)
	return v.resource(page.Resource, page.Details.With(members{
		"browser_url":                 page.Details.Get("browser_url").Or(text(hosted)),
		"total_donations":             document.Int(page.Donations()),
		"total_amount":                decimal(page.Total().Amount()),
		"potluck:totals":              document.Map(page.Totals.V, total),
		donation.FieldUnauthenticated: document.Bool(page.AcceptsUnauthenticated()),
		donation.FieldPayments:        document.Bool(page.AcceptsPayments()),
	}), members{
		"self":                         v.link(path),
		"osdi:donations":               v.link(path + "/donations"),
		"osdi:record_donation_helper":  v.link(path + "/record_donation_helper"),
		"osdi:record_donations_helper": v.link(path + "/record_donations_helper"),
		"potluck:donate":               object(members{"href": text(hosted), "type": text("text/html")}),
	})
}

func total(t donation.Total) document.Node {
	return object(members{
		"currency": text(string(t.Currency)), "donations": document.Int(t.Donations), "amount": decimal(t.Amount()),
		"unverified_donations": document.Int(t.UnverifiedDonations), "unverified_amount": decimal(t.Unverified()),
	})
}

func (v view) donation(d donation.Donation) document.Node {
	links := members{
		"self":            v.link("/donations/" + d.ID.String()),
		"osdi:attendance": d.Details.Get("osdi:attendance"),
		"osdi:submission": d.Details.Get("osdi:submission"),
	}
	if !d.PageDeleted {
		links["self"] = v.link(pagePath(d.PageID) + "/donations/" + d.ID.String())
		links["osdi:fundraising_page"] = v.link(pagePath(d.PageID))
	}
	if d.PersonID != uuid.Nil {
		links["osdi:person"] = v.link(personPath(d.PersonID))
	}
	return v.resource(d.Resource, d.Document().With(members{
		"osdi:attendance": {}, "osdi:submission": {},
		"voided_date":  d.Details.Get("voided_date").Or(document.Null),
		fieldVerified:  document.Bool(d.Verified),
		"potluck:paid": document.Bool(d.PaymentID != uuid.Nil),
	}), links)
}

func (v view) person(person donation.Person) document.Node {
	path := personPath(person.ID)
	return v.resource(person.Resource, person.Details, members{
		"self":              v.link(path),
		"osdi:donations":    v.link(path + "/donations"),
		"osdi:taggings":     v.link(path + "/taggings"),
		"osdi:items":        v.link(path + "/items"),
		"potluck:statement": v.link(path + "/statement"),
	})
}

func (v view) group(group donation.Group) document.Node {
	path, plural, fields := groupPath(group.Kind, group.ID), group.Kind.Member()+"s", group.Details
	if group.Kind == donation.List {
		fields = fields.With(members{"total_items": document.Int(group.Members)})
	}
	return v.resource(group.Resource, fields, members{"self": v.link(path), "osdi:" + plural: v.link(path + "/" + plural)})
}

func (v view) membership(m donation.Membership) document.Node {
	group := groupPath(m.Kind, m.GroupID)
	return v.resource(m.Resource, m.Details.With(members{"item_type": text("osdi:person")}), members{
		"self":                   v.link(group + "/" + m.Kind.Member() + "s/" + m.ID.String()),
		"osdi:" + string(m.Kind): v.link(group),
		"osdi:person":            v.link(personPath(m.PersonID)),
	})
}
