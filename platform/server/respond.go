package server

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"

	"potluck/platform/database"
	"potluck/platform/fault"
)

var errUnavailable = &fault.Error{
	Kind:       fault.Unavailable,
	Message:    "The service is unavailable for a moment. Try again, with the same Idempotency-Key if you sent one.",
	RetryAfter: time.Second,
}

// Handle adapts a handler that returns its failure.
func Handle(handler func(*gin.Context) error) gin.HandlerFunc {
	return func(c *gin.Context) {
		if err := handler(c); err != nil {
			Fail(c, err)
		}
	}
}

// Fail ends the request with err, in the format of the surface that owns the path. If the answer
// has begun, the connection is cut instead, so that the client cannot take part of it for the whole.
func Fail(c *gin.Context, err error) {
	e := exchangeOf(c)
	failure := fault.From(err)
	e.failure = err
	switch {
	case failure.Kind != fault.Internal:
	case c.Request.Context().Err() != nil, errors.Is(err, context.DeadlineExceeded), database.IsUnavailable(err):
		failure, e.failure = errUnavailable, fmt.Errorf("%w (%w)", errUnavailable, err)
	case database.IsBadValue(err):
		// A decoder should have named the field, so the log still records a fault of ours.
		failure = fault.New(fault.Invalid, "A value in the request is too large or cannot be stored.")
	}
	c.Abort()
	if c.Writer.Written() {
		panic(http.ErrAbortHandler)
	}
	for _, header := range []string{"Content-Type", "Content-Disposition", "Location"} {
		c.Writer.Header().Del(header)
	}
	if failure.RetryAfter > 0 || failure.Kind == fault.Unavailable {
		c.Header("Retry-After", strconv.Itoa(max(1, int(math.Ceil(failure.RetryAfter.Seconds())))))
	}
	e.surface.Fail(c, failure)
}
