// Package api is the platform's own API, under /platform/v1/: what belongs to no one module.
package api

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/platform/app"
	"potluck/platform/auth"
	"potluck/platform/fault"
	"potluck/platform/server"
)

const (
	name   = "platform"
	prefix = "/platform/v1"
)

//go:embed openapi.yaml
var openAPI []byte

type handler struct{ *app.Services }

// New builds the API as a module, so that it is scoped, described and switched off like the others.
func New(services *app.Services) app.Module {
	h := handler{services}
	return app.Module{
		Name:     name,
		OpenAPI:  openAPI,
		Surfaces: []server.Surface{{Prefixes: []string{"/platform"}, Routes: h.routes, Fail: fail}},
		Demo: app.Demo{Example: func(access app.Access) string {
			return fmt.Sprintf("curl -H 'Authorization: Bearer %s' '%s%s/events?limit=3'", access.Key, access.URL, prefix)
		}},
	}
}

func (h handler) routes(router gin.IRouter) {
	api := router.Group(prefix, h.Gate.Require(name, auth.Bearer))
	api.GET("/clock", server.Handle(h.showClock))
	api.POST("/clock", server.Handle(h.moveClock))
	api.GET("/events", server.Handle(h.listEvents))

	api.POST("/webhooks", server.Handle(h.addWebhook))
	api.GET("/webhooks", server.Handle(h.listWebhooks))
	api.DELETE("/webhooks/:id", server.Handle(h.removeWebhook))
	api.GET("/webhooks/:id/deliveries", server.Handle(h.listDeliveries))
	api.POST("/webhooks/:id/deliveries/:event/resend", server.Handle(h.resend))

	api.GET("/balances", server.Handle(h.listBalances))
	api.GET("/transfers", server.Handle(h.listTransfers))
	api.GET("/statement", server.Handle(h.showStatement))
}

// problem is an RFC 9457 error, with the extension members code and field.
type problem struct {
	Type   string `json:"type"`
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`
	Code   string `json:"code"`
	Field  string `json:"field,omitempty"`
}

func fail(c *gin.Context, failure *fault.Error) {
	status := failure.Kind.Status()
	body, _ := json.Marshal(problem{ // Strings and a number always encode.
		Type: "about:blank", Title: http.StatusText(status), Status: status,
		Detail: failure.Message, Code: failure.Kind.String(), Field: failure.Field,
	})
	c.Data(status, "application/problem+json", body)
}
