package api

import (
	"context"
	"maps"
	"slices"

	"github.com/gin-gonic/gin"

	"potluck/modules/grouppurchase"
	"potluck/platform/auth"
	"potluck/platform/input"
	"potluck/platform/partner"
	"potluck/platform/server"
)

var actions = map[grouppurchase.Action]func(*grouppurchase.Service, context.Context, *partner.Partner, string) (grouppurchase.Purchase, error){
	grouppurchase.ActionCommit:         (*grouppurchase.Service).Commit,
	grouppurchase.ActionCollectFunds:   (*grouppurchase.Service).CollectFunds,
	grouppurchase.ActionCancel:         (*grouppurchase.Service).Cancel,
	grouppurchase.ActionDelete:         (*grouppurchase.Service).Delete,
	grouppurchase.ActionRefund:         (*grouppurchase.Service).Refund,
	grouppurchase.ActionSetUnavailable: (*grouppurchase.Service).SetUnavailable,
}

var actionNames = slices.Sorted(maps.Keys(actions))

func (h handler) actByParameter(c *gin.Context) error {
	action, err := decode(c, "", func(parameters input.Value) grouppurchase.Action {
		return input.Choice(parameters.Get("action").Required(), actionNames...)
	})
	if err != nil {
		return err
	}
	return h.act(c, action)
}

func (h handler) act(c *gin.Context, action grouppurchase.Action) error {
	purchase, err := actions[action](h.purchases, c.Request.Context(), auth.Partner(c), server.Segment(c, "id"))
	return h.answer(c, purchase, err)
}
