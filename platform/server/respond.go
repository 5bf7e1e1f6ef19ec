package server

import (
	"bufio"
	"context"
	"encoding/json"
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

const streamBufferBytes = 32 << 10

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
	if failure.RetryAfter > 0 {
		c.Header("Retry-After", strconv.Itoa(int(math.Ceil(failure.RetryAfter.Seconds()))))
	}
	e.surface.Fail(c, failure)
}

// Stream answers 200 with what write produces, in bounded memory. Nothing is sent until a buffer
// fills, so a failure at the start still gets a proper error.
func Stream(c *gin.Context, contentType string, write func(*bufio.Writer) error) error {
	c.Header("Content-Type", contentType)
	c.Status(http.StatusOK)
	out := bufio.NewWriterSize(c.Writer, streamBufferBytes)
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
}

// StreamJSON answers with the array of what each emits: under key in an object, or bare if key is empty.
func StreamJSON[T any](c *gin.Context, key string, each func(emit func(T) error) error) error {
	opening, closing := "[", "]"
	if key != "" {
		opening, closing = fmt.Sprintf("{%q:[", key), "]}"
	}
	return Stream(c, "application/json; charset=utf-8", func(out *bufio.Writer) error {
		_, _ = out.WriteString(opening) // The writer keeps its first error for every later call.
		separator, encoder := "", json.NewEncoder(out)
		err := each(func(item T) error {
			_, _ = out.WriteString(separator)
			separator = ","
			return encoder.Encode(item)
		})
		_, _ = out.WriteString(closing)
		return err
	})
}
