package server

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"runtime/debug"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"
	"go.uber.org/zap"

	"potluck/platform/actor"
	"potluck/platform/config"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/input"
	"potluck/platform/secret"
)

// exchange is what the server knows of a request while it is being answered.
type exchange struct {
	server  *Server
	surface *Surface
	id      string
	query   input.Value
	claim   *idempotency.Claim
	partner string
	failure error
	// abandon cancels the request's queries.
	abandon context.CancelFunc

	body     []byte
	bodyErr  error
	bodyRead bool
}

type exchangeKey struct{}

func exchangeOf(c *gin.Context) *exchange {
	e, _ := c.MustGet(exchangeKey{}).(*exchange)
	return e
}

// serve wraps every request, routed or not.
func (s *Server) serve(c *gin.Context, surface *Surface) {
	e := &exchange{server: s, surface: surface, id: secret.Token()}
	c.Set(exchangeKey{}, e)
	c.Header("X-Request-Id", e.id)
	c.Header("X-Content-Type-Options", "nosniff")
	c.Header("Cache-Control", "no-store")
	ctx, abandon := context.WithCancel(c.Request.Context())
	defer abandon()
	c.Request, e.abandon = c.Request.WithContext(actor.With(ctx, actor.Public)), abandon

	defer e.log(c, time.Now())
	defer func() {
		switch panicked := recover(); panicked {
		case nil:
		case http.ErrAbortHandler:
			panic(panicked)
		default:
			Fail(c, fmt.Errorf("panic: %v\n%s", panicked, debug.Stack()))
		}
	}()
	if err := errors.Join(e.readAddress(c), e.attachClaim(c)); err != nil {
		Fail(c, err)
	}
	c.Next()
	e.checkClaim(c)
}

func (e *exchange) readAddress(c *gin.Context) error {
	if path := c.Request.URL.Path; !utf8.ValidString(path) || strings.ContainsRune(path, 0) {
		return fault.Field("path", "is not UTF-8 text")
	}
	var err error
	e.query, err = e.parseForm("query", c.Request.URL.RawQuery, "")
	return err
}

// log names the route and never the path or query, which hold keys, codes and tokens.
func (e *exchange) log(c *gin.Context, started time.Time) {
	took := time.Since(started)
	if observe := e.server.Observe; observe != nil {
		observe(c.Request.Method, c.FullPath(), c.Writer.Status(), took)
	}
	e.record(c, took)
	level := zap.InfoLevel
	switch kind := fault.From(e.failure).Kind; {
	case e.failure != nil && kind == fault.Internal:
		level = zap.ErrorLevel
	case e.failure != nil && kind == fault.Unavailable:
		level = zap.WarnLevel
	case c.FullPath() == healthPath || c.FullPath() == readyPath:
		level = zap.DebugLevel
	}
	entry := e.server.log.Check(level, "request")
	if entry == nil {
		return
	}
	fields := []zap.Field{
		zap.String("id", e.id), zap.String("method", c.Request.Method), zap.String("route", c.FullPath()),
		zap.Int("status", c.Writer.Status()), zap.Duration("took", took),
		zap.String("partner", e.partner), zap.String("from", c.ClientIP()),
	}
	if level > zap.InfoLevel {
		fields = append(fields, zap.Error(e.failure))
	}
	entry.Write(fields...)
}

// RequestID is the request's X-Request-Id.
func RequestID(c *gin.Context) string { return exchangeOf(c).id }

// Limits are the operator's limits on a request.
func Limits(c *gin.Context) config.Limits { return exchangeOf(c).server.config.Limits }

// LogPartner names the partner in the request's log entry.
func LogPartner(c *gin.Context, name string) { exchangeOf(c).partner = name }

// Address is where the request came from, as far as trusted proxies tell.
func Address(c *gin.Context) netip.Addr {
	address, _ := netip.ParseAddr(c.ClientIP()) // The zero address matches no allow-list.
	return address.Unmap()
}

// Segment returns a path parameter, unescaped. Gin's own c.Param returns it as it was sent.
func Segment(c *gin.Context, name string) string {
	text, _ := url.PathUnescape(c.Param(name)) // The whole path has been unescaped once already.
	return text
}

// SegmentID returns a path parameter that is a UUID, or uuid.Nil, which names nothing, if it is not.
func SegmentID(c *gin.Context, name string) uuid.UUID {
	id, err := uuid.Parse(Segment(c, name))
	if err != nil {
		return uuid.Nil
	}
	return id
}

// Query returns the query's parameters.
func Query(c *gin.Context) input.Value { return exchangeOf(c).query }
