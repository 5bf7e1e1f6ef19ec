package api

import (
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"

	"potluck/modules/subscription"
	"potluck/platform/auth"
	"potluck/platform/server"
)

// recordHandler answers a request whose path names a record.
type recordHandler func(c *gin.Context, externalID string) error

// on reads the id in the path. Clients form-encode it, so a plus sign is a space unless a record
// has the id exactly as it was sent.
func (h handler) on(kind subscription.Kind, handle recordHandler) gin.HandlerFunc {
	return server.Handle(func(c *gin.Context) error {
		externalID := server.Segment(c, "id")
		if spaced, err := url.QueryUnescape(c.Param("id")); err == nil && spaced != externalID {
			exists, err := h.service.Exists(c.Request.Context(), auth.Partner(c), kind, externalID)
			if err != nil {
				return err
			}
			if !exists {
				externalID = spaced
			}
		}
		if externalID = strings.TrimSpace(externalID); externalID == "" {
			return kind.Missing(externalID)
		}
		return handle(c, externalID)
	})
}

func (h handler) showClient(c *gin.Context, externalID string) error {
	client, err := h.service.Client(c.Request.Context(), auth.Partner(c), externalID)
	return answer(c, presentClient(client), err)
}

func (h handler) showPlan(c *gin.Context, externalID string) error {
	plan, err := h.service.Plan(c.Request.Context(), auth.Partner(c), externalID)
	return answer(c, presentPlan(plan), err)
}

func (h handler) showSubscription(c *gin.Context, externalID string) error {
	current, err := h.service.Subscription(c.Request.Context(), auth.Partner(c), externalID)
	return answer(c, presentSubscription(current), err)
}

func (h handler) changeWith(decode func(object) subscription.Change) recordHandler {
	return func(c *gin.Context, externalID string) error {
		change, err := decodeBody(c, decode)
		if err != nil {
			return err
		}
		current, err := h.service.Change(c.Request.Context(), auth.Partner(c), externalID, change)
		return answer(c, presentSubscription(current), err)
	}
}

func (h handler) listChanges(c *gin.Context, externalID string) error {
	changes, err := h.service.Changes(c.Request.Context(), auth.Partner(c), externalID)
	return answer(c, presentAll(changes, presentChange), err)
}

func (h handler) refund(c *gin.Context, subscriptionID string) error {
	draft, err := decodeBody(c, decodeRefund)
	if err != nil {
		return err
	}
	receipt, err := h.service.Refund(c.Request.Context(), auth.Partner(c), subscriptionID, draft)
	return answer(c, receiptBody{presentRefund(receipt.Refund), presentClient(receipt.Client), presentSubscription(receipt.Subscription)}, err)
}
