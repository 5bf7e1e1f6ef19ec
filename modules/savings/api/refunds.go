package api

import (
	"net/http"
	"strconv"

	"github.com/gin-gonic/gin"

	"potluck/modules/savings"
	"potluck/platform/auth"
	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/server"
)

// refundElement takes an empty body for a refund of everything, but no other root element, whose
// amount would go unread.
func refundElement(c *gin.Context) (input.Value, error) {
	if document, err := server.XML(c); err != nil || !document.Given() {
		return document, err
	}
	return root(c, "Refund")
}

func (h handler) refund(c *gin.Context, contribution savings.Contribution) error {
	element, err := refundElement(c)
	if err != nil {
		return err
	}
	var amount *money.Amount
	set(&amount, element.Get("Amount"), func(v input.Value) *money.Amount {
		return new(contribution.Amount.Currency.Minor(positive(contribution.Amount.Currency)(v)))
	})
	reason := name(element.Get("Reason"))
	if err := element.Err(); err != nil {
		return err
	}
	refund, err := h.goals.Refund(c.Request.Context(), auth.Partner(c), contribution.ID, amount, reason)
	if err != nil {
		return err
	}
	return showRefund(c, refund)
}

func (h handler) refundGoal(c *gin.Context, goal savings.Goal) error {
	element, err := refundElement(c)
	if err != nil {
		return err
	}
	if amount := element.Get("Amount"); amount.Kind() != input.Absent {
		amount.Fail("cannot be given for a whole goal; refund part of a contribution instead")
	}
	reason := name(element.Get("Reason"))
	if err := element.Err(); err != nil {
		return err
	}
	refund, err := h.goals.RefundGoal(c.Request.Context(), auth.Partner(c), goal.ID, reason)
	if err != nil {
		return err
	}
	return showRefund(c, refund)
}

func showRefund(c *gin.Context, refund savings.Refund) error {
	if refund.Refused > 0 {
		return fault.New(fault.Conflict, "The provider refused %d of %d refunds: %s", refund.Refused, refund.Count, refund.Refusal)
	}
	status := http.StatusOK
	if refund.Pending > 0 {
		status = http.StatusAccepted
	}
	return respond(c, status, func(out *writer) {
		out.within("Refund", func() {
			out.element("Amount", refund.Amount.Decimal())
			out.element("Count", strconv.Itoa(refund.Count))
			out.element("Pending", strconv.Itoa(refund.Pending))
		})
	})
}
