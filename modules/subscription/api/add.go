package api

import (
	"errors"
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/modules/subscription"
	"potluck/platform/auth"
	"potluck/platform/server"
)

// adder keeps some records, and returns the answer for each.
type adder[T, Body any] func(*gin.Context, []T) ([]Body, error)

func addOne[T, Body any](decode func(object) T, add adder[T, Body]) gin.HandlerFunc {
	return server.Handle(func(c *gin.Context) error {
		item, err := decodeBody(c, decode)
		if err != nil {
			return err
		}
		bodies, err := add(c, []T{item})
		if err != nil {
			return err
		}
		c.JSON(http.StatusOK, bodies[0])
		return nil
	})
}

func addMany[T, Body any](decode func(object) T, add adder[T, Body]) gin.HandlerFunc {
	return server.Handle(func(c *gin.Context) error {
		items, err := decodeBody(c, func(body object) (items []T) {
			for _, item := range body.Items(server.Limits(c).BatchItems) {
				items = append(items, decode(object{item.Required(), body.largestMinor}))
			}
			return items
		})
		if err != nil {
			return err
		}
		bodies, err := add(c, items)
		if item, ok := errors.AsType[*subscription.ItemError](err); ok {
			return item.Fault.Saying("[%d].%s", item.Index, item.Fault.Message)
		}
		return answer(c, bodies, err)
	})
}

func answer[Body any](c *gin.Context, body Body, err error) error {
	if err == nil {
		c.JSON(http.StatusOK, body)
	}
	return err
}

// Clients and plans never change, so what was accepted is also what is stored.
func (h handler) addClients(c *gin.Context, clients []subscription.Client) ([]clientBody, error) {
	_, err := h.service.AddClients(c.Request.Context(), auth.Partner(c), clients, false)
	return presentAll(clients, presentClient), err
}

func (h handler) addPlans(c *gin.Context, plans []subscription.Plan) ([]planBody, error) {
	_, err := h.service.AddPlans(c.Request.Context(), auth.Partner(c), plans, false)
	return presentAll(plans, presentPlan), err
}

func (h handler) addSubscriptions(c *gin.Context, drafts []subscription.Draft) ([]subscriptionBody, error) {
	current, err := h.service.Subscribe(c.Request.Context(), auth.Partner(c), drafts)
	return presentAll(current, presentSubscription), err
}

type importBody struct {
	subscription.Outcome
	DryRun         bool     `json:"dry_run"`
	IgnoredColumns []string `json:"ignored_columns"`
}

func (h handler) importFile(kind subscription.Kind) gin.HandlerFunc {
	return server.Handle(func(c *gin.Context) error {
		dryRun := server.Query(c).Get("dry_run").Bool()
		table, err := server.Sheet(c, subscription.ImportColumns[kind]) // It reports a fault anywhere in the query.
		if err != nil {
			return err
		}
		done, err := h.service.Import(c.Request.Context(), auth.Partner(c), kind, table, dryRun)
		return answer(c, importBody{done.Outcome, dryRun, append([]string{}, done.Ignored...)}, err)
	})
}
