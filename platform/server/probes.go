package server

import (
	"context"
	"net/http"
	"time"

	"github.com/gin-gonic/gin"

	"potluck/platform/fault"
)

const (
	healthPath   = "/healthz"
	readyPath    = "/readyz"
	readyTimeout = 2 * time.Second
)

// Probes returns the surface that says whether the process lives and whether it can serve.
func Probes(ready func(context.Context) error) Surface {
	return Surface{
		Prefixes: []string{healthPath, readyPath},
		Fail:     func(c *gin.Context, failure *fault.Error) { c.String(failure.Kind.Status(), "%s\n", failure.Message) },
		Routes: func(router gin.IRouter) {
			router.GET(healthPath, func(c *gin.Context) { c.String(http.StatusOK, "ok\n") })
			router.GET(readyPath, func(c *gin.Context) {
				ctx, cancel := context.WithTimeout(c.Request.Context(), readyTimeout)
				defer cancel()
				if ready(ctx) != nil {
					Fail(c, fault.New(fault.Unavailable, "The database does not answer."))
					return
				}
				c.String(http.StatusOK, "ok\n")
			})
		},
	}
}
