// Package pages serves /pay/{token}, where a payer goes to pay and comes back afterwards.
package pages

import (
	"embed"
	"errors"
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/platform/partner"
	"potluck/platform/payments"
	"potluck/platform/payments/sandbox"
	"potluck/platform/server"
	"potluck/web/layout"
)

//go:embed templates
var templates embed.FS

//go:embed static/amazon.js
var buttonScript []byte

const buttonScriptPath = "/pay/amazon.js"

var payPage = layout.MustParse(templates, "templates/pay.html")

type handler struct {
	payments *payments.Service
	sandbox  *sandbox.Provider
	partners *partner.Store
}

// Surface returns the pages.
func Surface(service *payments.Service, provider *sandbox.Provider, partners *partner.Store) server.Surface {
	h := handler{service, provider, partners}
	return server.Pages(func(router gin.IRouter) {
		router.GET("/pay/:token", h.withPayment(h.show))
		router.POST("/pay/:token", h.withPayment(h.submit))
		router.GET("/pay/:token/return", h.withPayment(h.comeBack))
		router.GET("/pay/:token/cancel", h.withPayment(h.giveUp))
		router.GET(buttonScriptPath, func(c *gin.Context) { c.Data(http.StatusOK, "text/javascript; charset=utf-8", buttonScript) })
	}, "/pay")
}

func (h handler) withPayment(next func(*gin.Context, *partner.Partner, payments.Payment) error) gin.HandlerFunc {
	return server.Handle(func(c *gin.Context) error {
		payment, err := h.payments.ByToken(c.Request.Context(), server.Segment(c, "token"))
		if err != nil {
			return err
		}
		p, err := h.partners.Get(c.Request.Context(), payment.PartnerID)
		if err != nil {
			return err
		}
		server.LogPartner(c, p.Name)
		return next(c, p, payment)
	})
}

type payView struct {
	payments.Payment
	// Undecided offers the sandbox's outcomes.
	Undecided   bool
	Destination string
	Button      *payments.Button
	// TakesCard offers to pay by gift card, and Typed is an attempt that failed.
	TakesCard bool
	Typed     typedCard
	// ProviderProblem says why the provider cannot be used at the moment.
	ProviderProblem string
	// Obstacle says why there is no way to pay at the moment.
	Obstacle string
}

type typedCard struct{ Code, Problem string }

func (h handler) show(c *gin.Context, p *partner.Partner, payment payments.Payment) error {
	if turned, err := h.turnAway(c, p, payment); turned || err != nil {
		return err
	}
	return h.render(c, p, payment, http.StatusOK, typedCard{})
}

// turnAway answers for a payment that its module will not have made now, and reports whether it did.
func (h handler) turnAway(c *gin.Context, p *partner.Partner, payment payments.Payment) (turned bool, err error) {
	view := payView{Payment: payment}
	if view.Obstacle, err = h.payments.Obstacle(c.Request.Context(), p, payment); err != nil || view.Obstacle == "" {
		return false, err
	}
	if view.Destination, err = h.payments.Destination(c.Request.Context(), p, payment); err != nil {
		return false, err
	}
	return true, payPage.Render(c.Writer, http.StatusConflict, server.Frame(p), view)
}

// render sends a payer who has no other way to pay straight on to the provider.
func (h handler) render(c *gin.Context, p *partner.Partner, payment payments.Payment, status int, typed typedCard) error {
	payment, visitErr := h.payments.Visit(c.Request.Context(), p, payment.ID)
	if errors.Is(visitErr, payments.ErrUnknown) {
		return wait(c, p)
	}
	takesCard, err := h.payments.TakesGiftCard(c.Request.Context(), p, payment)
	view := payView{
		Payment: payment, TakesCard: takesCard && payment.Gift.HoldID == nil, Typed: typed,
		Undecided: p.Sandbox && (payment.Status == payments.Created || payment.Status == payments.Pending),
	}
	switch {
	case err != nil:
		return err
	case takesCard && errors.Is(visitErr, payments.ErrNoCheckout):
		view.ProviderProblem = payments.ErrNoCheckout.Message
	case visitErr != nil:
		return visitErr
	case payment.Status == payments.Created && payment.CheckoutURL != "" && !takesCard && typed.Problem == "":
		c.Redirect(http.StatusSeeOther, payment.CheckoutURL)
		return nil
	}
	if view.Destination, err = h.payments.Destination(c.Request.Context(), p, payment); err != nil {
		return err
	}
	frame := server.Frame(p)
	if view.Button, err = h.payments.Button(p, payment); err != nil {
		return err
	} else if view.Button != nil {
		frame.Scripts, frame.Origins = []string{view.Button.ScriptURL, buttonScriptPath}, view.Button.Origins
	}
	return payPage.Render(c.Writer, status, frame, view)
}

// wait keeps a payer from paying again while the outcome is unknown.
func wait(c *gin.Context, p *partner.Partner) error {
	c.Header("Refresh", "10")
	return layout.Message(c.Writer, http.StatusAccepted, server.Frame(p), "Waiting for the payment provider",
		"If you have paid, there is no need to pay again. This page looks again every few seconds.")
}

// comeBack takes the payer's return as a hint to read the provider's state, and as nothing more.
func (h handler) comeBack(c *gin.Context, p *partner.Partner, payment payments.Payment) error {
	payment, err := h.payments.Return(c.Request.Context(), p, payment.ID, c.Request.URL.Query())
	return h.sendOn(c, p, payment, err)
}

func (h handler) giveUp(c *gin.Context, p *partner.Partner, payment payments.Payment) error {
	payment, err := h.payments.GiveUp(c.Request.Context(), p, payment.ID)
	return h.sendOn(c, p, payment, err)
}

func (h handler) sendOn(c *gin.Context, p *partner.Partner, payment payments.Payment, err error) error {
	switch unknown := errors.Is(err, payments.ErrUnknown); {
	case unknown && payment.Status == payments.Created:
		return wait(c, p)
	case err != nil && !unknown:
		return err
	}
	destination := h.payments.URL(payment.Token)
	if payment.Status != payments.Created {
		if destination, err = h.payments.Destination(c.Request.Context(), p, payment); err != nil {
			return err
		}
	}
	c.Redirect(http.StatusSeeOther, destination)
	return nil
}
