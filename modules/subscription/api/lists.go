package api

import (
	"math"

	"github.com/gin-gonic/gin"

	"potluck/modules/subscription"
	"potluck/platform/auth"
	"potluck/platform/input"
	"potluck/platform/server"
)

// stream answers with a bare array of all that each visits, unless the query had a fault.
func stream[T, Body any](c *gin.Context, present func(T) Body, each func(visit func(T) error) error) error {
	if err := server.Query(c).Err(); err != nil {
		return err
	}
	return server.StreamJSON(c, "", func(emit func(Body) error) error {
		return each(func(item T) error { return emit(present(item)) })
	})
}

func decodeLimit(query input.Value) int64 { return query.Get("limit").Integer(1, math.MaxInt32) }

func decodePage(query input.Value) subscription.Page {
	return subscription.Page{After: query.Get("after").Text(subscription.LongestID), Limit: decodeLimit(query)}
}

func (h handler) listClients(c *gin.Context) error {
	page := decodePage(server.Query(c))
	return stream(c, presentClient, func(visit func(subscription.Client) error) error {
		return h.service.EachClient(c.Request.Context(), auth.Partner(c), page, visit)
	})
}

func (h handler) listPlans(c *gin.Context) error {
	page := decodePage(server.Query(c))
	return stream(c, presentPlan, func(visit func(subscription.Plan) error) error {
		return h.service.EachPlan(c.Request.Context(), auth.Partner(c), page, visit)
	})
}

func (h handler) listSubscriptions(c *gin.Context) error {
	query := server.Query(c)
	page := decodePage(query)
	filter := subscription.Filter{ClientID: id(query.Get("clientId")), PlanID: id(query.Get("planId")), Status: status(query.Get("status"))}
	return stream(c, presentSubscription, func(visit func(subscription.Subscription) error) error {
		return h.service.EachSubscription(c.Request.Context(), auth.Partner(c), filter, page, visit)
	})
}

func (h handler) listRefunds(c *gin.Context, subscriptionID string) error {
	query := server.Query(c)
	after, limit := query.Get("after").Integer(0, math.MaxInt64), decodeLimit(query)
	return stream(c, presentRefund, func(visit func(subscription.Refund) error) error {
		return h.service.EachRefund(c.Request.Context(), auth.Partner(c), subscriptionID, after, limit, visit)
	})
}
