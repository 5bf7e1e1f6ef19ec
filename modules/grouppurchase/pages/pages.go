// Package pages serves the merchant's button and the pages where a group forms and pays.
//
// There are no passwords or cookies. A member's link is the credential, and it reaches them by
// mail or from the merchant.
package pages

import (
	"context"
	"embed"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"

	"potluck/modules/grouppurchase"
	"potluck/platform/app"
	"potluck/platform/server"
	"potluck/web/layout"
)

//go:embed templates
var templates embed.FS

//go:embed static/button.js
var buttonScript []byte

const buttonPath = grouppurchase.PagesPath + "/button.js"

func parse(names ...string) *layout.Page {
	paths := []string{"templates/parts.html"}
	for _, name := range names {
		paths = append(paths, "templates/"+name+".html")
	}
	return layout.MustParse(templates, paths...)
}

type handler struct {
	platform  *app.Services
	purchases *grouppurchase.Service
}

// Surface returns the pages.
func Surface(services *app.Services, purchases *grouppurchase.Service) server.Surface {
	return server.Pages(handler{services, purchases}.routes, grouppurchase.PagesPath)
}

func (h handler) routes(router gin.IRouter) {
	router.GET(buttonPath, serveButton)
	group := router.Group(grouppurchase.PagesPath)
	group.GET("/picture/:merchant/:id", server.Handle(h.showPicture))
	group.POST("/start", server.Handle(h.start))
	group.GET("/enter/:merchant/:id", h.visiting(h.byButton, h.showEntry))
	group.POST("/enter/:merchant/:id", h.visiting(h.byButton, h.mailLink))
	group.GET("/join/:token", h.visiting(byToken(h.purchases.VisitByPublicLink), h.showEntry))
	group.POST("/join/:token", h.visiting(byToken(h.purchases.VisitByPublicLink), h.mailLink))
	group.GET("/signin/:token", h.visiting(byToken(h.purchases.VisitBySignIn), h.arrive))
	group.POST("/signin/:token", h.visiting(byToken(h.purchases.VisitBySignIn), h.enter))
	group.GET("/member/:token", h.visiting(byToken(h.purchases.VisitByToken), h.showMember))
	group.POST("/member/:token", h.visiting(byToken(h.purchases.VisitByToken), h.act))
	if h.platform.Config.Demo {
		group.GET("/shop", server.Handle(h.showShop))
		group.POST("/shop", server.Handle(h.collectInShop))
	}
}

// finder says which group a request is about, and who is asking.
type finder func(*gin.Context) (grouppurchase.Visit, error)

func byToken(find func(context.Context, string) (grouppurchase.Visit, error)) finder {
	return func(c *gin.Context) (grouppurchase.Visit, error) {
		return find(c.Request.Context(), server.Segment(c, "token"))
	}
}

func (h handler) visiting(find finder, next func(*gin.Context, view) error) gin.HandlerFunc {
	return server.Handle(func(c *gin.Context) error {
		visit, err := find(c)
		if err != nil {
			return err
		}
		server.LogPartner(c, visit.Partner.Name)
		v := view{
			Visit: visit, path: c.Request.URL.EscapedPath(), status: http.StatusOK,
			Picture: strings.TrimPrefix(h.purchases.PictureURL(visit.Partner, visit.Purchase), h.platform.Config.PublicURL),
		}
		if c.Request.Method == http.MethodPost {
			if err := h.platform.Gate.AdmitPublicPost(c, visit.Partner); err != nil {
				return err
			}
		}
		if v.form, err = server.Parameters(c); err != nil {
			return err
		}
		return next(c, v)
	})
}

func serveButton(c *gin.Context) {
	c.Header("Cache-Control", "public, max-age=3600")
	c.Data(http.StatusOK, "text/javascript; charset=utf-8", buttonScript)
}

func (h handler) showPicture(c *gin.Context) error {
	p, err := h.platform.Partners.Named(c.Request.Context(), server.Segment(c, "merchant"))
	if err != nil {
		return err
	}
	picture, err := h.purchases.Picture(c.Request.Context(), p, server.Segment(c, "id"))
	if err != nil {
		return err
	}
	c.Header("Cache-Control", "private, max-age=300")
	c.Data(http.StatusOK, picture.MediaType, picture.Content)
	return nil
}

func redirect(c *gin.Context, target string) error {
	c.Redirect(http.StatusSeeOther, target)
	return nil
}

func memberPath(token string) string { return grouppurchase.PagesPath + "/member/" + token }
