package pages

import (
	"errors"
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/modules/giftcard"
	"potluck/platform/fault"
	"potluck/platform/partner"
	"potluck/platform/server"
	"potluck/platform/throttle"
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
	card, err := h.look(c, p, view.Code, pin)
	status := http.StatusOK
	switch {
	case errors.Is(err, giftcard.ErrNoCard), errors.Is(err, giftcard.ErrWrongPIN):
		// One answer for both, so that the page does not confirm a code to somebody without its PIN.
		status, view.Problem = http.StatusNotFound, "No card matches. Check the code, and the PIN if the card has one."
	case err != nil:
		return err
	default:
		view.Code, view.Card = "", viewOf(p, card)
	}
	return balancePage.Render(c.Writer, status, server.Frame(p), view)
}

func (h handler) look(c *gin.Context, p *partner.Partner, code, pin string) (giftcard.Card, error) {
	if err := h.cards.Gate.AdmitPublicPost(c, p); err != nil {
		return giftcard.Card{}, err
	}
	giveBack, err := h.guesses.Borrow(throttle.Caller(server.Address(c)))
	if err != nil {
		return giftcard.Card{}, err
	}
	card, err := h.cards.Look(c.Request.Context(), p, code, pin)
	if err == nil || fault.IsKind(err, fault.Internal) {
		giveBack()
	}
	return card, err
}
