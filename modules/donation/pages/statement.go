package pages

import (
	"net/http"
	"time"

	"github.com/gin-gonic/gin"

	"potluck/modules/donation"
	"potluck/platform/partner"
	"potluck/platform/server"
	"potluck/web/layout"
)

var statementPage = layout.MustParse(templates, "templates/statement.html")

type statementView struct {
	donation.Statement
	Organization string
	Zone         *time.Location
}

func (h handler) showStatement(c *gin.Context) error {
	p, statement, err := h.donations.OpenStatement(c.Request.Context(), server.Segment(c, "token"))
	if err != nil {
		return err
	}
	return statementPage.Render(c.Writer, http.StatusOK, server.Frame(p), statementView{statement, p.Name, partner.TimeZone.Of(p)})
}
