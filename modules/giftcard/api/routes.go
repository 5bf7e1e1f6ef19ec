// Package api serves gift cards in the JSON of django-oscar-accounts.
package api

import (
	_ "embed"

	"github.com/gin-gonic/gin"

	"potluck/modules/giftcard"
	"potluck/platform/auth"
	"potluck/platform/server"
)

const (
	accountsPath       = "/api/accounts"
	batchesPath        = accountsPath + "/batches"
	importsPath        = accountsPath + "/imports"
	transfersPath      = "/api/transfers"
	authorizationsPath = transfersPath + "/authorizations"
)

// OpenAPI describes the routes.
//
//go:embed openapi.yaml
var OpenAPI []byte

type handler struct{ cards *giftcard.Service }

// Surface returns the API, for keys that open scope.
func Surface(cards *giftcard.Service, scope string) server.Surface {
	return server.Surface{
		Prefixes: []string{accountsPath, transfersPath}, BatchRoutes: []string{importsPath}, Fail: fail,
		Routes: func(router gin.IRouter) {
			handler{cards}.routes(router.Group("", cards.Gate.Require(scope, auth.Basic)))
		},
	}
}

func (h handler) routes(api gin.IRouter) {
	api.POST(accountsPath, server.Handle(h.issue))
	api.GET(accountsPath, server.Handle(h.list))
	api.POST(batchesPath, server.Handle(h.issueBatch))
	api.POST(importsPath, server.Handle(h.importCards))
	api.GET(accountsPath+"/reports/deferred-income", server.Handle(h.deferredIncome))
	api.GET(accountsPath+"/reports/profit-and-loss", server.Handle(h.profitAndLoss))

	card := api.Group(accountsPath + "/:code")
	card.GET("", server.Handle(h.show))
	card.PATCH("", h.onCard(h.redate))
	card.GET("/transfers", h.onCard(h.listTransfers))
	card.GET("/changes", h.onCard(h.listChanges))
	card.POST("/redemptions", h.onCard(h.redeem))
	card.POST("/refunds", h.onCard(h.refundToCard))
	card.POST("/authorizations", h.onCard(h.authorize))
	card.POST("/topups", h.onCard(adjustWith(h.cards.TopUp)))
	card.POST("/withdrawals", h.onCard(adjustWith(h.cards.Withdraw)))
	card.POST("/freeze", h.onCard(changeWith(h.cards.Freeze)))
	card.POST("/thaw", h.onCard(changeWith(h.cards.Thaw)))
	card.POST("/void", h.onCard(changeWith(h.cards.Void)))
	card.POST("/deliveries", h.onCard(h.deliver))

	api.POST(transfersPath+"/orders", server.Handle(h.payOrder))
	api.GET(transfersPath+"/:reference", h.onTransfer(showTransfer))
	api.POST(transfersPath+"/:reference/refunds", h.onTransfer(h.refund))
	api.POST(transfersPath+"/:reference/reverse", h.onTransfer(h.reverse))

	api.GET(authorizationsPath+"/:reference", h.onAuthorization(showAuthorization))
	api.POST(authorizationsPath+"/:reference/capture", h.onAuthorization(h.capture))
	api.POST(authorizationsPath+"/:reference/void", h.onAuthorization(h.release))
}
