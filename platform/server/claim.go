package server

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"potluck/platform/fault"
	"potluck/platform/idempotency"
)

const longestIdempotencyKey = 255

// A retry is the same request even if its key was rotated in between.
var credentialParameters = []string{"apikey", "api_key", "osdi-api-token"}

func (e *exchange) attachClaim(c *gin.Context) error {
	if c.Request.Method != http.MethodPost {
		return nil
	}
	key := strings.TrimSpace(c.GetHeader("Idempotency-Key"))
	if key == "" && e.surface.forPeople {
		key = c.Request.URL.Query().Get(onceParameter)
	}
	if key == "" {
		return nil
	}
	if len(key) > longestIdempotencyKey {
		return fault.Field("Idempotency-Key", "is longer than %d characters", longestIdempotencyKey)
	}
	e.claim = &idempotency.Claim{
		Key:         key,
		Fingerprint: func() ([]byte, error) { return fingerprint(c) },
		OnReplay:    func() { c.Header("Idempotent-Replayed", "true") },
	}
	if e.surface.forPeople {
		// A person who goes back and changes the form means a new request, not a mistaken retry.
		content, err := fingerprint(c)
		if err != nil {
			return err
		}
		e.claim.Key += string(content)
	}
	c.Request = c.Request.WithContext(idempotency.With(c.Request.Context(), e.claim))
	return nil
}

func fingerprint(c *gin.Context) ([]byte, error) {
	body, err := Body(c)
	if err != nil {
		return nil, err
	}
	query := c.Request.URL.Query()
	maps.DeleteFunc(query, func(name string, _ []string) bool {
		return slices.Contains(credentialParameters, strings.ToLower(name))
	})
	sum := sha256.Sum256(append(fmt.Appendf(nil, "%s?%s\n", c.Request.URL.EscapedPath(), query.Encode()), body...))
	return sum[:], nil
}

// checkClaim catches a route that would repeat its effect on a retry.
func (e *exchange) checkClaim(c *gin.Context) {
	if e.claim != nil && !e.claim.Taken() && !e.surface.forPeople && c.Writer.Status() < http.StatusBadRequest {
		e.failure = errors.New("the route ignored its Idempotency-Key")
	}
}
