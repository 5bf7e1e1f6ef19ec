// Package api serves subscriptions in the JSON of the BizMetrics API, and the metrics made from them.
package api

import (
	_ "embed"

	"github.com/gin-gonic/gin"

	"potluck/modules/subscription"
	"potluck/platform/auth"
	"potluck/platform/server"
)

const (
	clientsPath       = "/api/clients"
	plansPath         = "/api/plans"
	subscriptionsPath = "/api/subscriptions"
	refundsPath       = "/api/refunds"
	metricsPath       = "/api/metrics"

	batchPath   = "/jsonArray"
	importsPath = "/imports"
	idPath      = "/:id"
)

// OpenAPI describes the routes.
//
//go:embed openapi.yaml
var OpenAPI []byte

type handler struct{ service *subscription.Service }

// Surface returns the API.
func Surface(service *subscription.Service, gate *auth.Gate) server.Surface {
	surface := server.Surface{
		Prefixes: []string{clientsPath, plansPath, subscriptionsPath, refundsPath, metricsPath},
		Fail:     fail,
		Routes: func(router gin.IRouter) {
			handler{service}.routes(router.Group("", gate.Require(subscription.Name, auth.Basic)))
		},
	}
	for _, path := range []string{clientsPath, plansPath, subscriptionsPath} {
		surface.BatchRoutes = append(surface.BatchRoutes, path+batchPath, path+importsPath)
	}
	return surface
}

func (h handler) routes(api gin.IRouter) {
	clients := api.Group(clientsPath)
	clients.POST("", addOne(decodeClient, h.addClients))
	clients.POST(batchPath, addMany(decodeClient, h.addClients))
	clients.POST(importsPath, h.importFile(subscription.Clients))
	clients.GET("", server.Handle(h.listClients))
	clients.GET(idPath, h.on(subscription.Clients, h.showClient))

	plans := api.Group(plansPath)
	plans.POST("", addOne(decodePlan, h.addPlans))
	plans.POST(batchPath, addMany(decodePlan, h.addPlans))
	plans.POST(importsPath, h.importFile(subscription.Plans))
	plans.GET("", server.Handle(h.listPlans))
	plans.GET(idPath, h.on(subscription.Plans, h.showPlan))

	subscriptions := api.Group(subscriptionsPath)
	subscriptions.POST("", addOne(decodeSubscription, h.addSubscriptions))
	subscriptions.POST(batchPath, addMany(decodeSubscription, h.addSubscriptions))
	subscriptions.POST(importsPath, h.importFile(subscription.Subscriptions))
	subscriptions.GET("", server.Handle(h.listSubscriptions))
	subscriptions.GET(idPath, h.on(subscription.Subscriptions, h.showSubscription))
	subscriptions.PUT(idPath, h.on(subscription.Subscriptions, h.changeWith(decodeStatusChange)))
	subscriptions.POST(idPath+"/changes", h.on(subscription.Subscriptions, h.changeWith(decodeChange)))
	subscriptions.GET(idPath+"/changes", h.on(subscription.Subscriptions, h.listChanges))

	api.POST(refundsPath+idPath, h.on(subscription.Subscriptions, h.refund))
	api.GET(refundsPath+idPath, h.on(subscription.Subscriptions, h.listRefunds))
	api.GET(refundsPath, server.Handle(func(c *gin.Context) error { return h.listRefunds(c, "") }))

	api.GET(metricsPath, server.Handle(h.metrics))
	api.GET(metricsPath+"/cohorts", server.Handle(h.cohorts))
	api.GET(metricsPath+"/movements", server.Handle(h.movements))
}
