package console

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"

	"potluck/platform/actor"
	"potluck/platform/admin"
	"potluck/platform/audit"
	"potluck/platform/server"
	"potluck/web/kit"
)

// CookieName is that of the cookie with the session's token.
const CookieName = "potluck_console"

func (c *console) session(g *gin.Context) (admin.Session, error) {
	token, err := g.Cookie(CookieName)
	if err != nil {
		return admin.Session{}, admin.ErrSignedOut
	}
	session, err := c.Admins.Session(g.Request.Context(), token)
	if err == nil && session.Demo && !c.Config.Demo {
		return admin.Session{}, admin.ErrSignedOut
	}
	return session, err
}

func (c *console) setCookie(g *gin.Context, token string, lifetimeSeconds int) {
	http.SetCookie(g.Writer, &http.Cookie{
		Name: CookieName, Value: token, Path: root, MaxAge: lifetimeSeconds, HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Secure: g.Request.TLS != nil || strings.HasPrefix(c.Config.PublicURL, "https://"),
	})
}

// admit starts the session of an admin who has proved who they are.
func (c *console) admit(g *gin.Context, who admin.Admin, how string) error {
	ctx := actor.With(g.Request.Context(), who.Actor())
	if err := c.Audit.Record(ctx, audit.Entry{PartnerID: audit.Server, Action: how, Address: server.Address(g).String()}); err != nil {
		return err
	}
	token, err := c.Admins.SignIn(ctx, who.ID)
	if err != nil {
		return err
	}
	c.setCookie(g, token, int(admin.SessionLifetime.Seconds()))
	return redirect(g, c.destination(g))
}

// destination is where the admin was going, provided that it is one of the console's own routes.
func (c *console) destination(g *gin.Context) string {
	if wanted, err := url.Parse(g.Query("next")); err == nil && wanted.Opaque == "" {
		if _, known := Find(c.routes, wanted.EscapedPath()); known {
			return wanted.RequestURI()
		}
	}
	return root
}

func askToSignIn(g *gin.Context) error {
	if g.Request.URL.Path == root {
		return redirect(g, signInPath)
	}
	return redirect(g, kit.With(signInPath, "next", g.Request.URL.RequestURI()))
}

func (v *visit) signOut() error {
	if err := v.Admins.SignOut(v.request, v.request.Admin); err != nil {
		return err
	}
	v.setCookie(v.gin, "", -1)
	return redirect(v.gin, signInPath)
}

// enter goes to the only partner that the admin sees, or else to the list of them.
func (v *visit) enter() error {
	partners, err := v.switchable()
	switch {
	case err != nil:
		return err
	case len(partners) == 1:
		return redirect(v.gin, partners[0].URL)
	}
	return redirect(v.gin, root+"/partners")
}
