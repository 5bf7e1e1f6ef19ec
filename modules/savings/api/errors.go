package api

import (
	"net/http"
	"slices"
	"strconv"

	"github.com/gin-gonic/gin"

	"potluck/platform/fault"
)

func fail(c *gin.Context, failure *fault.Error) {
	status := failure.Kind.Status()
	if hasEmptyBody(c, status) {
		c.Header("X-Error-Message", failure.Message)
		empty(c, status)
		return
	}
	_ = respond(c, status, func(out *writer) { // Only a client that left can fail this.
		out.within("Error", func() {
			out.element("Code", strconv.Itoa(status))
			out.element("Message", failure.Message)
		})
	})
}

// hasEmptyBody holds the rows of the protocol's table that have no body, whatever their status.
func hasEmptyBody(c *gin.Context, status int) bool {
	route := c.FullPath()
	deletesGoal := c.Request.Method == http.MethodDelete && (route == savingsPath || route == goalPath+"/:id")
	return (route == goalPath && status == http.StatusBadRequest) ||
		(deletesGoal && slices.Contains([]int{http.StatusBadRequest, http.StatusForbidden, http.StatusNotFound}, status))
}
