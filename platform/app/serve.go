package app

import (
	"net/http"

	"github.com/gin-gonic/gin"

	paypages "potluck/platform/payments/pages"
	"potluck/platform/server"
	"potluck/web/apidocs"
	"potluck/web/layout"
)

// Server returns the handler for the platform's pages, the surfaces of the modules that are on, and
// any more, such as the console's.
func (a *App) Server(more ...server.Surface) (*server.Server, error) {
	surfaces := []server.Surface{
		server.Pages(a.rootRoutes, "/"),
		server.Probes(a.DB.PingContext),
		paypages.Surface(a.Payments, a.Sandbox, a.Partners),
		paypages.Notices(a.Payments, a.Partners, a.Config.Limits),
	}
	for _, module := range a.Modules {
		surfaces = append(surfaces, module.Surfaces...)
	}
	handler, err := server.New(a.Config, a.Log, append(surfaces, more...))
	if err == nil {
		handler.Record = a.Requests.Note
	}
	return handler, err
}

func (a *App) rootRoutes(router gin.IRouter) {
	router.GET("/", server.Handle(func(c *gin.Context) error {
		return layout.Message(c.Writer, http.StatusOK, layout.Frame{}, "Potluck is running",
			"To pay or to see a gift, open the link that you were sent.")
	}))
	router.GET("/assets/*file", gin.WrapH(layout.Assets()))
	var apis []apidocs.API
	for _, module := range a.Modules {
		apis = append(apis, apidocs.API{Name: module.Name, Title: module.Title(), OpenAPI: module.OpenAPI})
	}
	apidocs.Routes(router, apis)
}
