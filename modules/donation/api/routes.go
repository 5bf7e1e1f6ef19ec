// Package api serves the donation module as OSDI, under /api/v1/.
package api

import (
	_ "embed"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"

	"potluck/modules/donation"
	"potluck/platform/app"
	"potluck/platform/auth"
	"potluck/platform/server"
)

const (
	prefix = "/api/v1"

	helperRoute        = prefix + "/fundraising_pages/:page/record_donation_helper"
	pageDonationsRoute = prefix + "/fundraising_pages/:page/donations"
)

// OpenAPI describes the API.
//
//go:embed openapi.yaml
var OpenAPI []byte

var token = auth.HeaderOrQuery("OSDI-API-Token")

type handler struct {
	platform  *app.Services
	donations *donation.Service
}

// Surface returns the API.
func Surface(platform *app.Services, donations *donation.Service) server.Surface {
	return server.Surface{Prefixes: []string{prefix}, Routes: handler{platform, donations}.routes, Fail: fail, Rewrite: respell}
}

// respell maps the other names under which OSDI's pages and its clients know the helpers.
func respell(path string) string {
	switch strings.TrimPrefix(path, prefix) {
	case "/person_signup", "/person_signup_helper", "/people/person_signup":
		return prefix + "/people/person_signup_helper"
	}
	if page, found := strings.CutSuffix(path, "/record_donations_helper"); found {
		return page + "/record_donation_helper"
	}
	return path
}

func (h handler) routes(router gin.IRouter) {
	open := h.platform.Gate.Optional(donation.Name, token)
	for _, route := range []string{helperRoute, pageDonationsRoute} {
		router.OPTIONS(route, preflight)
		router.POST(route, allowAnyOrigin, open, server.Handle(h.giveToPage))
	}

	api := router.Group(prefix, h.platform.Gate.Require(donation.Name, token))
	on := func(method, path string, handle func(*gin.Context) error) {
		api.Handle(method, path, server.Handle(handle))
	}
	item := func(path string, show, change, remove func(*gin.Context) error) {
		on(http.MethodGet, path, show)
		on(http.MethodPut, path, change)
		on(http.MethodPatch, path, change)
		on(http.MethodDelete, path, remove)
	}
	on(http.MethodGet, "", h.showEntryPoint)

	on(http.MethodGet, "/fundraising_pages", h.listPages)
	on(http.MethodPost, "/fundraising_pages", h.addPage)
	item("/fundraising_pages/:page", h.showPage, h.changePage, h.deletePage)
	on(http.MethodGet, "/fundraising_pages/:page/record_donation_helper", h.describeDonationHelper)
	on(http.MethodGet, "/fundraising_pages/:page/donations", h.listDonations)
	item("/fundraising_pages/:page/donations/:donation", h.showDonation, h.changeDonation, h.deleteDonation)

	on(http.MethodGet, "/donations", h.listDonations)
	on(http.MethodPost, "/donations", h.giveToLinkedPage)
	item("/donations/:donation", h.showDonation, h.changeDonation, h.deleteDonation)
	on(http.MethodPost, "/donations/:donation/refund", h.refund)

	on(http.MethodGet, "/people", h.listPeople)
	on(http.MethodPost, "/people", h.addPerson)
	on(http.MethodGet, "/people/person_signup_helper", h.describeSignupHelper)
	on(http.MethodPost, "/people/person_signup_helper", h.signUp)
	item("/people/:person", h.showPerson, h.changePerson, h.deletePerson)
	on(http.MethodGet, "/people/:person/donations", h.listDonations)
	on(http.MethodGet, "/people/:person/statement", h.showStatement)
	on(http.MethodPost, "/people/:person/merge", h.mergePeople)
	on(http.MethodPost, "/people/:person/erase", h.erasePerson)

	for _, kind := range []donation.GroupKind{donation.Tag, donation.List} {
		g, groups, members := groupHandler{h, kind}, groupsPath(kind), "/"+kind.Member()+"s"
		on(http.MethodGet, groups, g.list)
		on(http.MethodPost, groups, g.add)
		item(groups+"/:group", g.show, g.change, g.remove)
		on(http.MethodGet, groups+"/:group"+members, g.listMembers)
		on(http.MethodPost, groups+"/:group"+members, g.addMember)
		item(groups+"/:group"+members+"/:member", g.showMember, g.changeMember, g.removeMember)
		on(http.MethodGet, "/people/:person"+members, g.listMembers)
	}

	on(http.MethodGet, "/totals", h.showTotals)
	on(http.MethodGet, "/totals.csv", h.exportTotals)
	on(http.MethodGet, "/donations.csv", h.exportDonations)
	on(http.MethodGet, "/people.csv", h.exportPeople)
}

// allowAnyOrigin is safe because the API acts on no cookie.
func allowAnyOrigin(c *gin.Context) {
	c.Header("Access-Control-Allow-Origin", "*")
	c.Header("Access-Control-Expose-Headers", "Retry-After, X-Request-Id")
}

func preflight(c *gin.Context) {
	allowAnyOrigin(c)
	c.Header("Access-Control-Allow-Methods", "POST, OPTIONS")
	c.Header("Access-Control-Allow-Headers", "Content-Type, Idempotency-Key, OSDI-API-Token, X-Requested-With")
	c.Header("Access-Control-Max-Age", "86400")
	c.Status(http.StatusNoContent)
}
