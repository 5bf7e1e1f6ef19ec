package api

import (
	"strconv"

	"potluck/modules/savings"
)

const dateLayout = "1/2/2006"

// encoder writes goals and contributions in the DTD's order, with our additions last. It is a savings.Visitor.
type encoder struct {
	*writer
	goals *savings.Service
}

func (e encoder) BeginGoal(g savings.Goal) error {
	e.open("SavingGoal")
	e.element("Id", g.ID.String())
	e.element("ExternalItemId", g.ExternalID)
	e.element("Name", g.Name)
	e.element("StartingAmount", g.Currency.Minor(g.StartingMinor).Decimal())
	e.element("GoalAmount", g.Target().Decimal())
	e.element("CurrentAmount", g.Current().Decimal())
	if g.EndDate != nil {
		e.element("EndDate", g.EndDate.Format(dateLayout))
	}
	e.open("Contributions")
	return e.err()
}

func (e encoder) EndGoal(g savings.Goal) error {
	e.close("Contributions")
	e.within("PaymentProviders", func() {
		for _, provider := range g.Providers.V {
			e.within("PaymentProvider", func() { e.element("ProviderName", string(provider)) })
		}
	})
	e.element("ConfirmationURL", g.ConfirmationURL)
	e.element("CancelURL", g.CancelURL)
	e.element("RecordVersionNumber", strconv.FormatInt(g.Version, 10))
	e.element("Currency", string(g.Currency))
	e.element("PageURL", e.goals.PageURL(g))
	if g.AsGiftCard {
		e.element("PayoutAs", payoutAsGiftCard)
	}
	e.element("RecipientName", g.RecipientName)
	e.element("RecipientEmail", g.RecipientEmail)
	e.flag("Closed", g.ClosedAt != nil)
	if g.GiftCardID != nil {
		e.element("GiftCardId", g.GiftCardID.String())
	}
	e.close("SavingGoal")
	return e.err()
}

// bareGoal writes a goal with no contributions.
func (e encoder) bareGoal(g savings.Goal) {
	_, _ = e.BeginGoal(g), e.EndGoal(g) // The writer keeps the error.
}

func (e encoder) Contribution(c savings.Contribution) error {
	e.within("Contribution", func() {
		e.element("Id", c.ID.String())
		e.element("Amount", c.Amount.Decimal())
		e.element("Date", c.Date.Format(dateLayout))
		e.element("Contributor", c.Contributor)
		e.element("Message", c.Message)
		e.element("Status", string(c.Status))
		e.element("ProviderName", string(c.Provider))
		e.element("ProviderURL", e.goals.ProviderURL(c))
		e.element("RecordVersionNumber", strconv.FormatInt(c.Version, 10))
		e.flag("HideName", c.HideName)
		e.flag("HideAmount", c.HideAmount)
		if c.RefundedMinor > 0 {
			e.element("RefundedAmount", c.Refunded().Decimal())
		}
	})
	return e.err()
}

func (w *writer) flag(name string, set bool) {
	if set {
		w.element(name, "true")
	}
}
