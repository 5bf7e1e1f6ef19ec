package api

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/modules/grouppurchase"
	"potluck/platform/auth"
	"potluck/platform/server"
)

func (h handler) listPurchases(c *gin.Context) error {
	filter, err := decode(c, "", readFilter)
	if err != nil {
		return err
	}
	p := auth.Partner(c)
	return server.StreamJSON(c, "group_purchases", func(emit func(grouppurchase.Descriptor) error) error {
		return h.purchases.EachPurchase(c.Request.Context(), p, filter, func(purchase grouppurchase.Purchase) error {
			return emit(h.purchases.Describe(p, purchase))
		})
	})
}

func (h handler) createPurchase(c *gin.Context) error {
	draft, err := decode(c, purchaseKey, grouppurchase.ReadDraft)
	if err != nil {
		return err
	}
	purchase, err := h.purchases.Create(c.Request.Context(), auth.Partner(c), draft)
	return h.answer(c, purchase, err)
}

func (h handler) showPurchase(c *gin.Context) error {
	purchase, err := h.purchases.Get(c.Request.Context(), auth.Partner(c), server.Segment(c, "id"))
	return h.answer(c, purchase, err)
}

func (h handler) editPurchase(c *gin.Context) error {
	edit, err := decode(c, purchaseKey, grouppurchase.ReadEdit)
	if err != nil {
		return err
	}
	purchase, err := h.purchases.Edit(c.Request.Context(), auth.Partner(c), server.Segment(c, "id"), edit)
	return h.answer(c, purchase, err)
}

func (h handler) answer(c *gin.Context, purchase grouppurchase.Purchase, err error) error {
	if err != nil {
		return err
	}
	status := http.StatusOK
	if c.Request.Method == http.MethodPost {
		status = http.StatusCreated
	}
	c.JSON(status, map[string]grouppurchase.Descriptor{purchaseKey: h.purchases.Describe(auth.Partner(c), purchase)})
	return nil
}
