package pages

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/platform/payments"
	"potluck/platform/server"
	"potluck/web/layout"
)

var resultPage = layout.MustParse(templates, "templates/result.html")

type resultView struct {
	payments.Payment
	Title, PageURL, PayURL string
}

func (h handler) showResult(c *gin.Context) error {
	ctx := c.Request.Context()
	payment, err := h.platform.Payments.ByToken(ctx, server.Segment(c, "token"))
	if err != nil {
		return err
	}
	page, err := h.donations.PledgedPage(ctx, payment)
	if err != nil {
		return err
	}
	p, err := h.platform.Partners.Get(ctx, payment.PartnerID)
	if err != nil {
		return err
	}
	return resultPage.Render(c.Writer, http.StatusOK, server.Frame(p), resultView{
		Payment: payment, Title: page.Title(), PageURL: h.donations.DonateURL(page.ID), PayURL: h.platform.Payments.URL(payment.Token),
	})
}
