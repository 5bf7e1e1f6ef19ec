// Package console serves the pages that modules describe with package kit, at /console/. It signs
// admins in, decides who may have which route, and runs actions through the audit log.
package console

import (
	"net/http"
	"slices"
	"time"

	"github.com/gin-gonic/gin"

	"potluck/platform/app"
	"potluck/platform/fault"
	"potluck/platform/server"
	"potluck/platform/throttle"
	"potluck/web/console/render"
	"potluck/web/console/sections"
	"potluck/web/kit"
)

const (
	root        = "/console"
	partnerRoot = root + "/p/:partner"
	signInPath  = root + "/sign-in"

	accountFailures = 10
	accountPeriod   = 15 * time.Minute
)

// section is a part of the menu, with its routes.
type section struct {
	kit.Module
	// module is empty for the console's own.
	module string
}

type console struct {
	*app.App
	sections []*section
	routes   []Route

	addressFailures, accountFailures *throttle.Throttle
}

func newConsole(a *app.App) *console {
	perMinute := a.Config.Limits.FailuresPerMinute
	c := &console{
		App:             a,
		addressFailures: throttle.New("failed sign-ins from this address", perMinute, time.Minute),
		accountFailures: throttle.New("failed sign-ins to this account", accountFailures*min(perMinute, 1), accountPeriod),
	}
	before, after := sections.All(a)
	for _, own := range before {
		c.add(&section{Module: own})
	}
	for _, module := range a.Modules {
		c.add(&section{module.Console, module.Name})
	}
	for _, own := range after {
		c.add(&section{Module: own})
	}
	return c
}

// Routes lists what an app's console has behind its sign-in.
func Routes(a *app.App) []Route { return slices.Clone(newConsole(a).routes) }

// Surface returns the console of an app's modules.
func Surface(a *app.App) server.Surface {
	c := newConsole(a)
	surface := server.Pages(c.mount, root)
	surface.Fail = c.fail
	for _, route := range c.routes {
		if route.Action != nil && route.Action.Long {
			surface.BatchRoutes = append(surface.BatchRoutes, route.Pattern)
		}
	}
	return surface
}

func (c *console) mount(router gin.IRouter) {
	router = router.Group("", server.SameOrigin)
	router.Match([]string{http.MethodGet, http.MethodPost}, signInPath, server.Handle(c.signIn))
	router.POST(signInPath+"/code", server.Handle(c.takeCode))
	router.Match([]string{http.MethodGet, http.MethodPost}, root+"/welcome/:token", server.Handle(c.welcome))

	open := Route{Role: kit.Viewer}
	router.GET(root, c.guard(open, (*visit).enter))
	router.POST(root+"/sign-out", c.guard(open, (*visit).signOut))
	router.GET(root+"/work/:id", c.guard(open, (*visit).showWork))
	router.GET(partnerRoot+"/work/:id", c.guard(open, (*visit).showWork))
	for _, route := range c.routes {
		switch {
		case route.Page != nil:
			router.GET(route.Pattern, c.guard(route, (*visit).showPage))
		case route.Download != nil:
			router.GET(route.Pattern, c.guard(route, (*visit).download))
		default:
			router.GET(route.Pattern, c.guard(route, (*visit).showForm))
			router.POST(route.Pattern, c.guard(route, (*visit).submit))
		}
	}
}

// fail keeps the menu around a failure, for an admin who is signed in.
func (c *console) fail(g *gin.Context, failure *fault.Error) {
	title := "That did not work"
	switch failure.Kind {
	case fault.NotFound:
		title = "Not found"
	case fault.Forbidden:
		title = "Not allowed"
	}
	text := failure.Message
	if failure.Kind == fault.Internal {
		text += " The server's log has more under request " + server.RequestID(g) + "."
	}
	back := kit.Link{Label: "Go to the console's home", Path: root}
	found, _ := g.Get(visitKey{})
	if v, signedIn := found.(*visit); signedIn {
		if v.show(failure.Kind.Status(), kit.View{Title: title, Blocks: []kit.Block{kit.Empty{Title: text, Button: back}}}, nil) == nil {
			return
		}
	}
	_ = render.Door{Title: title, Summary: text, Link: back}.Write(g.Writer, failure.Kind.Status()) // Only a broken template can fail this.
}
