package api

import (
	"cmp"
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/platform/auth"
	"potluck/platform/events"
	"potluck/platform/input"
	"potluck/platform/server"
)

const (
	defaultPageSize = 100
	largestPage     = 1000
)

func pageSize(query input.Value) int {
	return int(cmp.Or(query.Get("limit").Integer(1, largestPage), defaultPageSize))
}

type eventsBody struct {
	Events []events.Event `json:"events"`
}

func (h handler) listEvents(c *gin.Context) error {
	query := server.Query(c)
	after, limit := query.Get("after").UUID(), pageSize(query)
	if err := query.Err(); err != nil {
		return err
	}
	found, err := events.After(c.Request.Context(), h.DB, auth.Partner(c), after, limit)
	if err != nil {
		return err
	}
	c.JSON(http.StatusOK, eventsBody{found})
	return nil
}
