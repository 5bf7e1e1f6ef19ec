package api

import (
	"github.com/gin-gonic/gin"

	"potluck/modules/donation"
	"potluck/platform/auth"
)

func (h handler) listPages(c *gin.Context) error {
	v := h.view(c)
	return collection(c, v, "osdi:fundraising_pages", func(query donation.Query) (donation.Listing[donation.PageWithTotals], error) {
		return h.donations.Pages(c.Request.Context(), v.partner, query)
	}, v.page)
}

func (h handler) showPage(c *gin.Context) error {
	page, err := h.donations.Page(c.Request.Context(), auth.Partner(c), pathID(c, "page"))
	if err != nil {
		return err
	}
	return respond(c, h.view(c).page(page))
}

func (h handler) addPage(c *gin.Context) error {
	r, details, err := readDetails(c, donation.PageShape)
	if err != nil {
		return err
	}
	page, err := h.donations.AddPage(c.Request.Context(), auth.Partner(c), details)
	if err != nil {
		return err
	}
	return written(c, r, h.view(c).page(page))
}

func (h handler) changePage(c *gin.Context) error {
	r, details, err := readDetails(c, donation.PageShape)
	if err != nil {
		return err
	}
	page, err := h.donations.ChangePage(c.Request.Context(), auth.Partner(c), pathID(c, "page"), details)
	if err != nil {
		return err
	}
	return written(c, r, h.view(c).page(page))
}

func (h handler) deletePage(c *gin.Context) error {
	return deleted(c, "fundraising page", h.donations.DeletePage(c.Request.Context(), auth.Partner(c), pathID(c, "page")))
}
