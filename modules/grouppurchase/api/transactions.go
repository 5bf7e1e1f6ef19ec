package api

import (
	"github.com/gin-gonic/gin"

	"potluck/modules/grouppurchase"
	"potluck/platform/auth"
	"potluck/platform/server"
)

func (h handler) listTransactions(c *gin.Context) error {
	filter, err := decode(c, "", readFilter)
	if err != nil {
		return err
	}
	return h.streamTransactions(c, filter)
}

func (h handler) listPurchaseTransactions(c *gin.Context) error {
	purchase, err := h.purchases.Get(c.Request.Context(), auth.Partner(c), server.Segment(c, "id"))
	if err != nil {
		return err
	}
	return h.streamTransactions(c, grouppurchase.Filter{PurchaseID: purchase.ID.String()})
}

func (h handler) streamTransactions(c *gin.Context, filter grouppurchase.Filter) error {
	return server.StreamJSON(c, "transactions", func(emit func(transactionBody) error) error {
		return h.purchases.EachTransaction(c.Request.Context(), auth.Partner(c), filter, func(transaction grouppurchase.Transaction) error {
			return emit(writeTransaction(transaction))
		})
	})
}
