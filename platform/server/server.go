// Package server routes HTTP requests to surfaces, each of which owns some paths and answers
// every failure under them in its own format.
package server

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/gin-gonic/gin"
	"go.uber.org/zap"

	"potluck/platform/config"
	"potluck/platform/fault"
)

// Surface is an API or a set of pages.
type Surface struct {
	// Prefixes are the paths that the surface owns, with all below them, in any letter case.
	Prefixes []string
	// Routes registers full paths with no trailing slash. A request may have one or not.
	Routes func(gin.IRouter)
	// Fail writes a failure in the surface's format.
	Fail func(*gin.Context, *fault.Error)
	// Rewrite, if set, turns other spellings of an escaped path into the one that Routes uses.
	Rewrite func(path string) string
	// BatchRoutes are the routes, as registered, that take a body up to the batch limit.
	BatchRoutes []string

	forPeople bool
}

type mount struct {
	prefix  string
	surface Surface
	engine  *gin.Engine
}

// Server is the handler for all surfaces.
type Server struct {
	// Observe, if set before serving, is told of each answer. The route is as registered, or empty.
	Observe func(method, route string, status int, took time.Duration)
	// Record, if set before serving, is told of each call of an API.
	Record func(Answer)

	config  config.Config
	log     *zap.Logger
	mounts  []mount
	streams *streams
}

func init() { gin.SetMode(gin.ReleaseMode) }

// New returns a server for the surfaces. One of them must own the prefix "/".
func New(settings config.Config, log *zap.Logger, surfaces []Surface) (*Server, error) {
	s := &Server{config: settings, log: log, streams: newStreams(settings.DatabaseConnections)}
	for _, surface := range surfaces {
		engine, err := s.engine(surface)
		if err != nil {
			return nil, err
		}
		for _, prefix := range surface.Prefixes {
			s.mounts = append(s.mounts, mount{strings.ToLower(strings.TrimRight(prefix, "/")), surface, engine})
		}
	}
	slices.SortFunc(s.mounts, func(a, b mount) int { return cmp.Compare(len(b.prefix), len(a.prefix)) })
	return s, nil
}

func (s *Server) engine(surface Surface) (*gin.Engine, error) {
	engine := gin.New()
	engine.RedirectTrailingSlash = false
	engine.HandleMethodNotAllowed = true
	engine.UseEscapedPath = true // So that an id can hold an escaped slash.
	engine.UnescapePathValues = false
	engine.RemoteIPHeaders = []string{"X-Forwarded-For"}
	var proxies []string
	for _, network := range s.config.TrustedProxies {
		proxies = append(proxies, network.String())
	}
	engine.Use(func(c *gin.Context) { s.serve(c, &surface) })
	engine.NoRoute(func(c *gin.Context) { Fail(c, fault.New(fault.NotFound, "There is nothing at this address.")) })
	engine.NoMethod(func(c *gin.Context) {
		Fail(c, fault.New(fault.NotAllowed, "%s is not allowed here; use %s.", c.Request.Method, c.Writer.Header().Get("Allow")))
	})
	surface.Routes(engine)
	return engine, engine.SetTrustedProxies(proxies)
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	mount, path := s.route(r.URL.EscapedPath())
	routed, address := *r, *r.URL
	address.RawPath = path
	address.Path, _ = url.PathUnescape(path) // EscapedPath is always well formed.
	routed.URL = &address
	if r.Method == http.MethodHead {
		routed.Method = http.MethodGet // net/http drops the body.
	}
	mount.engine.ServeHTTP(w, &routed)
}

// Route is something that the server answers.
type Route struct {
	Method, Path string
	// ForPeople tells a page from a call of an API.
	ForPeople bool
}

// Routes lists the routes of all surfaces, by path.
func (s *Server) Routes() (routes []Route) {
	for _, m := range s.mounts {
		for _, route := range m.engine.Routes() {
			routes = append(routes, Route{route.Method, route.Path, m.surface.forPeople})
		}
	}
	slices.SortFunc(routes, func(a, b Route) int { return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Method, b.Method)) })
	return slices.Compact(routes)
}

// CanonicalPath returns an escaped path as the routes spell it.
func (s *Server) CanonicalPath(path string) string {
	_, canonical := s.route(path)
	return canonical
}

func (s *Server) route(path string) (mount, string) {
	path = "/" + strings.Trim(path, "/")
	lower := strings.ToLower(path)
	found := s.mounts[slices.IndexFunc(s.mounts, func(m mount) bool {
		rest, ok := strings.CutPrefix(lower, m.prefix)
		return ok && (rest == "" || rest[0] == '/')
	})]
	if found.surface.Rewrite != nil {
		path = found.surface.Rewrite(path)
	}
	return found, path
}
