package pages

import (
	"errors"
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/modules/giftcard"
	"potluck/platform/partner"
	"potluck/platform/server"
	"potluck/platform/storedvalue"
	"potluck/web/layout"
)

var balancePage = layout.MustParse(templates, "templates/balance.html", "templates/facts.html")

type balanceView struct {
	Code, Problem string
	Card          *cardView
}

func showBalanceForm(c *gin.Context, p *partner.Partner) error {
	return balancePage.Render(c.Writer, http.StatusOK, server.Frame(p), balanceView{})
}

// showBalance takes the code in a POST, which keeps it out of browsers' histories and proxies' logs.
func (h handler) showBalance(c *gin.Context, p *partner.Partner) error {
	form, err := server.Parameters(c)
	if err != nil {
		return err
	}
	const longestTyped = 4 * giftcard.LongestCode
	view, pin := balanceView{Code: form.Get("code").Text(longestTyped)}, form.Get("pin").Text(longestTyped)
	if err := form.Err(); err != nil {
		return err
	}
	if err := h.cards.Gate.AdmitPublicPost(c, p); err != nil {
		return err
	}
	card, err := h.cards.Look(c.Request.Context(), p, storedvalue.Claim{Code: view.Code, PIN: pin, From: server.Address(c)})
	status := http.StatusOK
	switch {
	case errors.Is(err, giftcard.ErrNoMatch):
		status, view.Problem = http.StatusNotFound, err.Error()
	case err != nil:
		return err
	default:
		view.Code, view.Card = "", viewOf(p, card)
	}
	return balancePage.Render(c.Writer, status, server.Frame(p), view)
}
