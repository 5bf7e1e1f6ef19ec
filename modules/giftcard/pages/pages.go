// Package pages serves the pages for people who hold a gift card.
package pages

import (
	"embed"
	"time"

	"github.com/gin-gonic/gin"

	"potluck/modules/giftcard"
	"potluck/platform/ledger"
	"potluck/platform/partner"
	"potluck/platform/server"
	"potluck/platform/throttle"
)

//go:embed templates
var templates embed.FS

type handler struct {
	cards   *giftcard.Service
	guesses *throttle.Throttle
}

// Surface returns the pages.
func Surface(cards *giftcard.Service) server.Surface {
	h := handler{cards, throttle.New("wrong codes from this address", cards.Config.Limits.FailuresPerMinute, time.Minute)}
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
	view := &cardView{Card: card}
	if card.Until != nil {
		view.End = card.Until.Format(giftcard.TimeForPeople)
	}
	switch now := p.Now(); {
	case card.Until != nil && !now.Before(*card.Until):
		view.Warning = "This card has expired."
	case card.Status == ledger.Closed:
		view.Warning = "This card is closed."
	case card.Status == ledger.Frozen:
		view.Warning = "This card is frozen. Ask " + p.Name + " about it."
	case card.From != nil && now.Before(*card.From):
		view.Warning = "This card can be spent from " + card.From.Format(giftcard.TimeForPeople) + "."
	}
	return view
}
