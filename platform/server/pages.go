package server

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/platform/fault"
	"potluck/platform/partner"
	"potluck/platform/secret"
	"potluck/web/layout"
)

const onceParameter = "once"

// Pages returns a surface for people, which answers failures with a page.
func Pages(routes func(gin.IRouter), prefixes ...string) Surface {
	return Surface{Prefixes: prefixes, Routes: routes, Fail: failWithPage, forPeople: true}
}

func failWithPage(c *gin.Context, failure *fault.Error) {
	title := "That did not work"
	if failure.Kind == fault.NotFound {
		title = "Page not found"
	}
	_ = layout.Message(c.Writer, failure.Kind.Status(), layout.Frame{}, title, failure.Message) // Only a client that left can fail this.
}

// Frame is the frame of a partner's hosted pages.
func Frame(p *partner.Partner) layout.Frame { return layout.Frame{Brand: p.Name, Sandbox: p.Sandbox} }

// FormAction returns path with a fresh idempotency key, for a form that must survive a double click.
func FormAction(path string) string { return path + "?" + onceParameter + "=" + secret.Token() }

var crossOrigin = http.NewCrossOriginProtection()

// SameOrigin refuses a form that another site posted. Pages that act on a cookie need it.
func SameOrigin(c *gin.Context) {
	if crossOrigin.Check(c.Request) != nil {
		Fail(c, fault.New(fault.Forbidden, "This form was sent from another site. Open the page again and retry."))
	}
}
