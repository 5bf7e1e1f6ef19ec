package pages

import (
	"errors"
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/partner"
	"potluck/platform/payments"
	"potluck/platform/payments/sandbox"
	"potluck/platform/server"
	"potluck/platform/storedvalue"
)

const longestTyped = 256

// submit takes a gift card, the wish to remove one, a sandbox outcome, or a card with an outcome for the rest.
func (h handler) submit(c *gin.Context, p *partner.Partner, payment payments.Payment) error {
	form, err := server.Parameters(c)
	if err != nil {
		return err
	}
	var (
		ctx     = c.Request.Context()
		claim   = storedvalue.Claim{Code: form.Get("gift_card").Text(longestTyped), PIN: form.Get("pin").Text(longestTyped), From: server.Address(c)}
		remove  = form.Get("remove_gift_card").Bool()
		outcome = input.Choice(form.Get("outcome"), sandbox.Approve, sandbox.Cancel, sandbox.Decline, sandbox.Pending, sandbox.FailCapture)
	)
	if err := form.Err(); err != nil {
		return err
	}
	if !remove && (claim.Code != "" || outcome != sandbox.Cancel) {
		if turned, err := h.turnAway(c, p, payment); turned || err != nil {
			return err
		}
	}
	switch {
	case outcome != "" && !p.Sandbox:
		return fault.New(fault.Forbidden, "Only a sandbox payment can be decided here.")
	case remove:
		payment, err = h.payments.RemoveGiftCard(ctx, p, payment.ID)
	case claim.Code != "":
		payment, err = h.payments.Tender(ctx, p, payment.ID, claim)
	case outcome == "" && p.Sandbox:
		return fault.Field("outcome", "is required, unless there is a gift_card")
	case outcome == "":
		return fault.Field("gift_card", "is required")
	}
	if errors.Is(err, payments.ErrUnknown) && payment.Status == payments.Created {
		return err // The card may not be on the payment, so the payer must not be led on as if it were.
	}
	if err == nil && outcome != "" && (payment.Status == payments.Created || payment.Status == payments.Pending) {
		// This plays the provider's part: it takes the outcome, and lets Potluck know as a webhook would.
		err = h.sandbox.Pay(ctx, h.payments, p, payment.ID, outcome)
	}
	switch {
	case fault.IsKind(err, fault.Refused), fault.IsKind(err, fault.NotFound), fault.IsKind(err, fault.Conflict):
		return h.render(c, p, payment, http.StatusBadRequest, typedCard{claim.Code, fault.From(err).Message})
	case err != nil && !errors.Is(err, payments.ErrUnknown):
		return err
	}
	c.Redirect(http.StatusSeeOther, h.payments.URL(payment.Token)+"/return")
	return nil
}
