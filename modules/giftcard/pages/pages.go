// Package pages serves the pages for people who hold a gift card.
package pages

import (
	"embed"

	"github.com/gin-gonic/gin"

	"potluck/modules/giftcard"
	"potluck/platform/partner"
	"potluck/platform/server"
)

//go:embed templates
var templates embed.FS

type handler struct{ cards *giftcard.Service }

// Surface returns the pages.
func Surface(cards *giftcard.Service) server.Surface {
	h := handler{cards}
	return server.Pages(func(router gin.IRouter) {
		pages := router.Group(giftcard.PagesPath + "/:partner")
		pages.GET("", h.withPartner(showBalanceForm))
		pages.POST("", h.withPartner(h.showBalance))
		pages.GET("/:token", h.withPartner(h.showCard))
	}, giftcard.PagesPath)
}

func (h handler) withPartner(next func(*gin.Context, *partner.Partner) error) gin.HandlerFunc {
	return server.Handle(func(c *gin.Context) error {
		p, err := h.cards.Partners.Named(c.Request.Context(), server.Segment(c, "partner"))
		if err != nil {
			return err
		}
		server.LogPartner(c, p.Name)
		return next(c, p)
	})
}

// cardView is a card as its holder sees it.
type cardView struct {
	giftcard.Card
	// Warning says why the card cannot be spent now, if it cannot.
	Warning string
	End     string
}

func viewOf(p *partner.Partner, card giftcard.Card) *cardView {
	view := &cardView{Card: card, Warning: card.Obstacle(p)}
	if card.Until != nil {
		view.End = card.Until.Format(giftcard.TimeForPeople)
	}
	return view
}
