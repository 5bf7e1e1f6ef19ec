// Package api serves savings goals in the XML of the Group Gift API.
package api

import (
	_ "embed"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"

	"potluck/modules/savings"
	"potluck/platform/auth"
	"potluck/platform/fault"
	"potluck/platform/server"
)

const (
	savingsPath      = "/api/Savings"
	goalPath         = "/api/SavingGoal"
	contributionPath = "/api/Contribution"
)

// OpenAPI describes the routes.
//
//go:embed openapi.yaml
var OpenAPI []byte

var pathWords = []string{"api", "Savings", "SavingGoal", "Contribution", "Contributions", "Refunds", "Close"}

type handler struct{ goals *savings.Service }

// Surface returns the API, for keys that open scope.
func Surface(goals *savings.Service, scope string) server.Surface {
	return server.Surface{
		Prefixes: []string{savingsPath, goalPath, contributionPath}, Rewrite: respell, Fail: fail,
		Routes: func(router gin.IRouter) {
			handler{goals}.routes(router.Group("", goals.Gate.Require(scope, auth.Query("ApiKey"))))
		},
	}
}

func (h handler) routes(api gin.IRouter) {
	api.GET(savingsPath, server.Handle(h.search))
	api.POST(savingsPath, server.Handle(h.create))
	api.DELETE(savingsPath, server.Handle(h.deleteByQuery))

	api.Match([]string{http.MethodGet, http.MethodPut, http.MethodPost, http.MethodDelete}, goalPath, func(c *gin.Context) {
		server.Fail(c, fault.New(fault.Invalid, "The path needs a goal's Id. To create a goal, post to %s.", savingsPath))
	})
	api.GET(goalPath+"/:id", h.onGoal(h.showGoal))
	api.PUT(goalPath+"/:id", h.onGoal(h.updateGoal))
	api.DELETE(goalPath+"/:id", server.Handle(h.deleteByPath))
	api.GET(goalPath+"/:id/Contributions", h.onGoal(h.listContributions))
	api.POST(goalPath+"/:id/Contributions", server.Handle(h.contribute))
	api.POST(goalPath+"/:id/Refunds", h.onGoal(h.refundGoal))
	api.POST(goalPath+"/:id/Close", server.Handle(h.closeGoal))

	api.GET(contributionPath+"/:id", h.onContribution(h.showContribution))
	api.PUT(contributionPath+"/:id", h.onContribution(h.amend))
	api.DELETE(contributionPath+"/:id", h.onContribution(h.cancel))
	api.POST(contributionPath+"/:id/Refunds", h.onContribution(h.refund))
}

// respell lets a path be written in any letter case.
func respell(path string) string {
	segments := strings.Split(path, "/")
	for i, segment := range segments {
		for _, word := range pathWords {
			if strings.EqualFold(segment, word) {
				segments[i] = word
			}
		}
	}
	return strings.Join(segments, "/")
}

func pathID(c *gin.Context) savings.ID { return savings.ParseID(server.Segment(c, "id")) }

func (h handler) onGoal(next func(*gin.Context, savings.Goal) error) gin.HandlerFunc {
	return server.Handle(func(c *gin.Context) error {
		goal, err := h.goals.Goal(c.Request.Context(), auth.Partner(c), pathID(c))
		if err != nil {
			return err
		}
		return next(c, goal)
	})
}

func (h handler) onContribution(next func(*gin.Context, savings.Contribution) error) gin.HandlerFunc {
	return server.Handle(func(c *gin.Context) error {
		contribution, err := h.goals.Contribution(c.Request.Context(), auth.Partner(c), pathID(c))
		if err != nil {
			return err
		}
		return next(c, contribution)
	})
}
