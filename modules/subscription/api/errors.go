package api

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/platform/fault"
)

type errorBody struct {
	Reason string `json:"reason"`
}

// fail answers an unknown id with 400, because the protocol's clients take a 404 for an empty success.
func fail(c *gin.Context, failure *fault.Error) {
	status := failure.Kind.Status()
	if failure.Kind == fault.NotFound && c.FullPath() != "" {
		status = http.StatusBadRequest
	}
	c.JSON(status, errorBody{failure.Message})
}
