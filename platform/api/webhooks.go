package api

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/platform/auth"
	"potluck/platform/input"
	"potluck/platform/server"
	"potluck/platform/webhooks"
)

const (
	mostTypes   = 100
	longestName = 1000
)

func (h handler) addWebhook(c *gin.Context) error {
	body, err := server.JSON(c)
	if err != nil {
		return err
	}
	url := body.Get("url").Required().URL()
	var types []string
	for _, item := range body.Get("types").List(mostTypes) {
		types = append(types, item.Text(longestName))
	}
	if err := body.Err(); err != nil {
		return err
	}
	added, err := h.Webhooks.Add(c.Request.Context(), auth.Partner(c), url, types)
	if err != nil {
		return err
	}
	c.JSON(http.StatusCreated, added)
	return nil
}

func (h handler) listWebhooks(c *gin.Context) error {
	found, err := h.Webhooks.List(c.Request.Context(), auth.Partner(c))
	if err != nil {
		return err
	}
	c.JSON(http.StatusOK, map[string][]webhooks.Webhook{"webhooks": found})
	return nil
}

func (h handler) removeWebhook(c *gin.Context) error {
	if err := h.Webhooks.Remove(c.Request.Context(), auth.Partner(c), server.SegmentID(c, "id")); err != nil {
		return err
	}
	c.Status(http.StatusNoContent)
	return nil
}

func (h handler) listDeliveries(c *gin.Context) error {
	query := server.Query(c)
	filter := webhooks.DeliveryFilter{
		Status: input.Choice(query.Get("status"), webhooks.Pending, webhooks.Delivered, webhooks.Failed),
		After:  query.Get("after").UUID(), Limit: pageSize(query),
	}
	if err := query.Err(); err != nil {
		return err
	}
	found, err := h.Webhooks.Deliveries(c.Request.Context(), auth.Partner(c), server.SegmentID(c, "id"), filter)
	if err != nil {
		return err
	}
	c.JSON(http.StatusOK, map[string][]webhooks.Delivery{"deliveries": found})
	return nil
}

func (h handler) resend(c *gin.Context) error {
	delivery, err := h.Webhooks.Resend(c.Request.Context(), auth.Partner(c), server.SegmentID(c, "id"), server.SegmentID(c, "event"))
	if err != nil {
		return err
	}
	c.JSON(http.StatusAccepted, delivery)
	return nil
}
