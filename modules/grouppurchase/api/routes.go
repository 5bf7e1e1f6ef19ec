// Package api serves the PayByGroup v1.1 protocol under /api/v1.1/.
package api

import (
	_ "embed"
	"strings"

	"github.com/gin-gonic/gin"

	"potluck/modules/grouppurchase"
	"potluck/platform/app"
	"potluck/platform/auth"
	"potluck/platform/server"
)

// Prefix is the path under which the API is served.
const Prefix = "/api/v1.1"

// OpenAPI describes the API.
//
//go:embed openapi.yaml
var OpenAPI []byte

type handler struct {
	purchases *grouppurchase.Service
	gate      *auth.Gate
	docsURL   string
}

// Surface returns the API.
func Surface(services *app.Services, purchases *grouppurchase.Service) server.Surface {
	h := handler{purchases, services.Gate, services.Config.PublicURL + "/docs/" + grouppurchase.Name + ".yaml"}
	return server.Surface{
		Prefixes: []string{Prefix}, Routes: h.routes, Fail: h.fail,
		Rewrite: func(path string) string { return strings.TrimSuffix(path, ".json") },
	}
}

func (h handler) routes(router gin.IRouter) {
	api := router.Group(Prefix, h.gate.Require(grouppurchase.Name, auth.Parameter("api_key")))
	api.GET("/purchases", server.Handle(h.listPurchases))
	api.POST("/purchases", server.Handle(h.createPurchase))
	api.GET("/purchases/:id", server.Handle(h.showPurchase))
	api.PUT("/purchases/:id", server.Handle(h.editPurchase))
	api.POST("/purchases/:id", server.Handle(h.editPurchase))
	api.POST("/purchases/:id/action", server.Handle(h.actByParameter))
	for _, action := range actionNames {
		api.POST("/purchases/:id/"+string(action), server.Handle(func(c *gin.Context) error { return h.act(c, action) }))
	}
	api.GET("/purchases/:id/invitees", server.Handle(h.listInvitees))
	api.GET("/purchases/:id/index", server.Handle(h.listInvitees))
	api.POST("/purchases/:id/invitees", server.Handle(h.addInvitee))
	api.GET("/purchases/:id/transactions", server.Handle(h.listPurchaseTransactions))
	api.GET("/transactions", server.Handle(h.listTransactions))
}
