package console

import (
	"crypto/subtle"
	"errors"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"

	"potluck/platform/actor"
	"potluck/platform/admin"
	"potluck/platform/audit"
	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/partner"
	"potluck/platform/server"
	"potluck/web/console/render"
	"potluck/web/kit"
)

// visit is a request from an admin who is signed in.
type visit struct {
	*console
	gin     *gin.Context
	route   Route
	request *kit.Request
	// posted is the form of a POST.
	posted input.Value
}

type visitKey struct{}

// guard is the one way in to everything behind the sign-in.
func (c *console) guard(route Route, next func(*visit) error) gin.HandlerFunc {
	return server.Handle(func(g *gin.Context) error {
		session, err := c.session(g)
		if errors.Is(err, admin.ErrSignedOut) {
			return askToSignIn(g)
		}
		if err != nil {
			return err
		}
		v := &visit{console: c, gin: g, route: route, request: newRequest(g, session)}
		g.Set(visitKey{}, v)
		for _, step := range []func() error{v.findPartner, v.checkAccess, v.readPost} {
			if err := step(); err != nil {
				return err
			}
		}
		return next(v)
	})
}

func newRequest(g *gin.Context, session admin.Session) *kit.Request {
	segments := map[string]string{}
	for _, parameter := range g.Params {
		segments[parameter.Key] = server.Segment(g, parameter.Key)
	}
	return &kit.Request{
		Context: actor.With(g.Request.Context(), session.Actor()),
		Admin:   session, Limits: server.Limits(g), Segments: segments, Query: server.Query(g),
	}
}

// findPartner answers alike for a partner that does not exist and one that the admin may not see.
func (v *visit) findPartner() error {
	name, within := v.request.Segments["partner"]
	if !within {
		return nil
	}
	p, err := v.Partners.Named(v.request, name)
	if fault.IsKind(err, fault.NotFound) || err == nil && !v.request.Admin.Sees(p.ID) {
		return fault.New(fault.NotFound, "There is no such partner.")
	}
	if err != nil {
		return err
	}
	server.LogPartner(v.gin, p.Name)
	v.request.Partner = p
	return nil
}

func (v *visit) checkAccess() error {
	switch who := v.request.Admin; {
	case v.route.NoStaff && who.Staff():
		return fault.New(fault.Forbidden, "This is for the people who run the server.")
	case !v.route.Allows(who.Access):
		return fault.New(fault.Forbidden, "This takes the %s role, and yours is %s.", v.route.Role, who.Role)
	case !v.uses(v.route.section):
		return fault.New(fault.NotFound, "This module is switched off for %s.", v.request.Partner.Name)
	}
	return nil
}

func (v *visit) uses(s *section) bool {
	return s == nil || s.module == "" || v.request.Partner != nil && v.request.Partner.Uses(s.module)
}

func (v *visit) readPost() (err error) {
	if v.gin.Request.Method != http.MethodPost {
		return nil
	}
	if v.posted, err = server.Parameters(v.gin); err != nil {
		return err
	}
	expected := v.request.Admin.FormToken
	if subtle.ConstantTimeCompare([]byte(v.posted.Get(render.TokenField).Text(len(expected))), []byte(expected)) != 1 {
		return fault.New(fault.Forbidden, "This form belongs to another sign-in. Open the page again and retry.")
	}
	return nil
}

// base is the path that the page's links are written from.
func (v *visit) base() string {
	if v.request.Partner == nil {
		return root
	}
	return homeOf(v.request.Partner.Name)
}

func homeOf(partnerName string) string { return root + "/p/" + partnerName }

// owner is whose audit log the visit writes to.
func (v *visit) owner() partner.ID {
	if v.request.Partner == nil {
		return audit.Server
	}
	return v.request.Partner.ID
}

// resolve turns a kit path into an address, or into none if the admin may not go there.
func (v *visit) resolve(path string) render.Target {
	if path == "" || strings.HasPrefix(path, "http://") || strings.HasPrefix(path, "https://") {
		return render.Target{URL: path}
	}
	address := under(v.base(), path)
	bare, _, _ := strings.Cut(address, "?")
	route, known := Find(v.routes, bare)
	switch {
	case !known && strings.HasPrefix(path, "/"):
		return render.Target{URL: address}
	case !known, !route.Allows(v.request.Admin.Access), !v.uses(route.section):
		return render.Target{}
	}
	return render.Target{URL: address, Acts: route.Action != nil, Danger: route.Action != nil && route.Action.Danger}
}

func redirect(g *gin.Context, address string) error {
	g.Redirect(http.StatusSeeOther, address)
	return nil
}
