// Package pages serves what donors see: the donate page, the result of a payment, and yearly statements.
package pages

import (
	"embed"

	"github.com/gin-gonic/gin"

	"potluck/modules/donation"
	"potluck/platform/app"
	"potluck/platform/server"
)

//go:embed templates
var templates embed.FS

type handler struct {
	platform  *app.Services
	donations *donation.Service
}

// Surface returns the pages.
func Surface(platform *app.Services, donations *donation.Service) server.Surface {
	h := handler{platform, donations}
	return server.Pages(func(router gin.IRouter) {
		router.GET("/donate/:page", h.withPage(h.showForm))
		router.POST("/donate/:page", h.withPage(h.pledge))
		router.GET("/donate/result/:token", server.Handle(h.showResult))
		router.GET("/donate/statement/:token", server.Handle(h.showStatement))
		router.GET("/docs/v1", server.Handle(showRelations))
		router.GET("/docs/v1/:relation", server.Handle(showRelations))
	}, "/donate", "/docs/v1")
}
