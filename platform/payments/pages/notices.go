package pages

import (
	"errors"
	"net/http"
	"time"

	"github.com/gin-gonic/gin"

	"potluck/platform/config"
	"potluck/platform/partner"
	"potluck/platform/payments"
	"potluck/platform/server"
	"potluck/platform/throttle"
)

// Notices returns the endpoint of providers' webhooks. Forgeries are throttled, since checking one may cost a call.
func Notices(service *payments.Service, partners *partner.Store, limits config.Limits) server.Surface {
	forgeries := throttle.New("forged notices from this address", limits.FailuresPerMinute, time.Minute)
	hear := func(c *gin.Context) error {
		p, err := partners.Named(c.Request.Context(), server.Segment(c, "partner"))
		if err != nil {
			return err
		}
		server.LogPartner(c, p.Name)
		body, err := server.Body(c)
		if err != nil {
			return err
		}
		giveBack, err := forgeries.Borrow(p.Name + " " + throttle.Caller(server.Address(c)))
		if err != nil {
			return err
		}
		err = service.Hear(c.Request.Context(), p, server.Segment(c, "provider"), c.Request.Header, body)
		if !errors.Is(err, payments.ErrForged) {
			giveBack()
		}
		if err == nil {
			c.Status(http.StatusOK)
		}
		return err
	}
	return server.Pages(func(router gin.IRouter) {
		router.POST(payments.NoticePath+"/:provider/:partner", server.Handle(hear))
	}, payments.NoticePath)
}
