package api

import (
	"cmp"
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/modules/savings"
	"potluck/platform/auth"
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/server"
)

func (h handler) showContribution(c *gin.Context, contribution savings.Contribution) error {
	return respond(c, http.StatusOK, func(out *writer) {
		_ = encoder{out, h.goals}.Contribution(contribution) // The writer keeps the error.
	})
}

func (h handler) listContributions(c *gin.Context, goal savings.Goal) error {
	query := server.Query(c).AnyCase()
	filter := savings.ContributionFilter{ID: queryID(query), Status: input.Choice(query.Get("Status"), savings.Statuses...)}
	if err := query.Err(); err != nil {
		return err
	}
	return stream(c, "Contributions", func(out *writer) error {
		return h.goals.EachContribution(c.Request.Context(), auth.Partner(c), goal.ID, filter, encoder{out, h.goals}.Contribution)
	})
}

func (h handler) contribute(c *gin.Context) error {
	// A fault in the body waits its turn behind an unknown or ended goal.
	element, bodyErr := root(c, "Contribution")
	contribution, err := h.goals.Contribute(c.Request.Context(), auth.Partner(c), pathID(c), func(currency money.Currency) (savings.Pledge, error) {
		pledge := savings.Pledge{Amount: currency.Minor(0)}
		if bodyErr != nil {
			return pledge, bodyErr
		}
		err := decodePledge(element, &pledge)
		return pledge, err
	})
	if err != nil {
		return err
	}
	c.Header("Location", contributionPath+"/"+contribution.ID.String())
	return h.showContribution(c, contribution)
}

func (h handler) amend(c *gin.Context, contribution savings.Contribution) error {
	element, err := root(c, "Contribution")
	if err != nil {
		return err
	}
	amendment := savings.Amendment{
		Pledge: contribution.Pledge, Version: decodeVersion(element, contribution.ID),
		Status: cmp.Or(input.Choice(element.Get("Status"), savings.Statuses...), contribution.Status),
	}
	if err := decodePledge(element, &amendment.Pledge); err != nil {
		return err
	}
	if contribution, err = h.goals.Amend(c.Request.Context(), auth.Partner(c), contribution.ID, amendment); err != nil {
		return err
	}
	return h.showContribution(c, contribution)
}

func (h handler) cancel(c *gin.Context, contribution savings.Contribution) error {
	contribution, err := h.goals.Cancel(c.Request.Context(), auth.Partner(c), contribution.ID)
	if err != nil {
		return err
	}
	return h.showContribution(c, contribution)
}
