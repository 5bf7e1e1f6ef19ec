package api

import (
	"cmp"

	"github.com/gin-gonic/gin"

	"potluck/platform/fault"
)

type errorBody struct {
	UserMessage      string `json:"user_message"`
	DeveloperMessage string `json:"developer_message"`
	MoreInfo         string `json:"more_info"`
	Code             string `json:"code"`
	Field            string `json:"field,omitempty"`
}

// userMessages stand in for explanations that are about the merchant's integration, and would mean nothing to its customer.
var userMessages = map[fault.Kind]string{
	fault.Unauthenticated: "Group payment is not available at the moment.",
	fault.Forbidden:       "Group payment is not available at the moment.",
	fault.KeyReused:       "The request could not be completed.",
}

func (h handler) fail(c *gin.Context, failure *fault.Error) {
	c.JSON(failure.Kind.Status(), errorBody{
		UserMessage: cmp.Or(userMessages[failure.Kind], failure.Message), DeveloperMessage: failure.Message, MoreInfo: h.docsURL,
		Code: cmp.Or(failure.Code, failure.Kind.String()), Field: failure.Field,
	})
}
