package pages

import (
	"cmp"
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/modules/savings"
	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/server"
)

const (
	longestName    = 100
	longestMessage = 2000
)

// form is what the visitor typed, kept so that a mistake costs no retyping.
type form struct {
	Amount, Name, Message string
	Provider              savings.Provider
	HideName, HideAmount  bool
	Problem               *fault.Error
}

func (h handler) contribute(c *gin.Context, p *partner.Partner, goal savings.Goal) error {
	if err := h.goals.Gate.AdmitPublicPost(c, p); err != nil {
		return err
	}
	posted, err := server.Parameters(c)
	if err != nil {
		return err
	}
	typed := form{
		Amount: posted.Get("amount").Required().Text(longestName), Name: posted.Get("name").Text(longestName),
		Message:  posted.Get("message").Text(longestMessage),
		Provider: cmp.Or(input.Choice(posted.Get("provider"), goal.Providers.V...), goal.Providers.V[0]),
		HideName: posted.Get("hide_name").Bool(), HideAmount: posted.Get("hide_amount").Bool(),
	}
	contribution, err := h.goals.Contribute(c.Request.Context(), p, goal.ID, func(currency money.Currency) (savings.Pledge, error) {
		amount, err := money.ParseTyped("Amount", typed.Amount, currency)
		return savings.Pledge{
			Amount: amount, Provider: typed.Provider, Contributor: typed.Name, Message: typed.Message,
			HideName: typed.HideName, HideAmount: typed.HideAmount,
		}, cmp.Or(posted.Err(), err)
	})
	switch {
	case err == nil:
		c.Redirect(http.StatusSeeOther, h.goals.ProviderURL(contribution))
		return nil
	case fault.IsKind(err, fault.Internal):
		return err
	}
	typed.Problem = fault.From(err)
	return h.render(c, p, typed.Problem.Kind.Status(), goalView{Goal: goal, Form: typed})
}
