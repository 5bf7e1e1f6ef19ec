package api

import (
	"net/http"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/jmoiron/sqlx"

	"potluck/platform/auth"
	"potluck/platform/clock"
	"potluck/platform/idempotency"
	"potluck/platform/server"
)

type clockBody struct {
	Now time.Time `json:"now"`
}

func (h handler) showClock(c *gin.Context) error {
	p, err := h.Partners.Reload(c.Request.Context(), auth.Partner(c).ID)
	if err != nil {
		return err
	}
	c.JSON(http.StatusOK, clockBody{p.Now()})
	return nil
}

func (h handler) moveClock(c *gin.Context) error {
	to, err := decodeClock(c)
	if err != nil {
		return err
	}
	ctx := c.Request.Context()
	p, err := h.Partners.Reload(ctx, auth.Partner(c).ID)
	if err != nil {
		return err
	}
	// A move spans many commits. The key guards the decision, and a retry finishes whatever is left.
	answer, err := idempotency.Once(ctx, h.Idempotency, p, func(*sqlx.Tx) (clockBody, error) {
		return clockBody{to}, clock.CheckMove(p, to)
	})
	if err != nil {
		return err
	}
	if _, err := h.Clock.Advance(ctx, p, answer.Now); err != nil {
		return err
	}
	c.JSON(http.StatusOK, answer)
	return nil
}

func decodeClock(c *gin.Context) (time.Time, error) {
	body, err := server.JSON(c)
	if err != nil {
		return time.Time{}, err
	}
	now := body.Get("now").Required().Time(time.UTC)
	if !now.Zoned {
		body.Get("now").Fail("needs a time and an offset, as in 2030-01-31T09:00:00Z")
	}
	return now.UTC(), body.Err()
}
