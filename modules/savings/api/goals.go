package api

import (
	"math"
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/modules/savings"
	"potluck/platform/auth"
	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/server"
)

func queryID(query input.Value) savings.ID {
	return savings.ID(query.Get("Id").Integer(1, math.MaxInt64))
}

func (h handler) search(c *gin.Context) error {
	query := server.Query(c).AnyCase()
	search := savings.Search{
		ID: queryID(query), ExternalID: name(query.Get("ExternalItemId")), ExternalIDPart: name(query.Get("ExternalItemIdSubstring")),
	}
	if err := query.Err(); err != nil {
		return err
	}
	return h.streamGoals(c, "Savings", search)
}

func (h handler) streamGoals(c *gin.Context, root string, search savings.Search) error {
	return stream(c, root, func(out *writer) error {
		return h.goals.Search(c.Request.Context(), auth.Partner(c), search, encoder{out, h.goals})
	})
}

func (h handler) showGoal(c *gin.Context, goal savings.Goal) error {
	return h.streamGoals(c, "", savings.Search{ID: goal.ID, Exactly: true})
}

// create answers a list with 201 and a list, as the protocol's table says, and a bare goal with
// 200 and a bare goal, as its example does.
func (h handler) create(c *gin.Context) error {
	document, err := server.XML(c)
	if err != nil {
		return err
	}
	elements, bare := document.Get("Savings").All("SavingGoal"), document.All("SavingGoal")
	if elements = append(elements, bare...); len(elements) == 0 {
		return fault.Field("body", "must be a <SavingGoal> element, or <Savings> with at least one")
	}
	drafts := make([]savings.Draft, len(elements))
	for i, element := range elements {
		drafts[i].Currency = money.USD
		if err := decodeGoal(element, &drafts[i]); err != nil {
			return err
		}
	}
	goals, err := h.goals.Create(c.Request.Context(), auth.Partner(c), drafts...)
	if err != nil {
		return err
	}
	if len(goals) == 1 {
		c.Header("Location", goalPath+"/"+goals[0].ID.String())
	}
	if len(bare) > 0 {
		return respond(c, http.StatusOK, func(out *writer) { encoder{out, h.goals}.bareGoal(goals[0]) })
	}
	return respond(c, http.StatusCreated, func(out *writer) {
		out.within("Savings", func() {
			for _, goal := range goals {
				encoder{out, h.goals}.bareGoal(goal)
			}
		})
	})
}

func (h handler) updateGoal(c *gin.Context, goal savings.Goal) error {
	element, err := root(c, "SavingGoal")
	if err != nil {
		return err
	}
	err = h.goals.Update(c.Request.Context(), auth.Partner(c), goal.ID, decodeVersion(element, goal.ID), func(draft *savings.Draft) error {
		return decodeGoal(element, draft)
	})
	if err != nil {
		return err
	}
	return h.showGoal(c, goal)
}

func (h handler) closeGoal(c *gin.Context) error {
	if err := h.goals.Close(c.Request.Context(), auth.Partner(c), pathID(c)); err != nil {
		return err
	}
	empty(c, http.StatusOK)
	return nil
}

func (h handler) deleteByPath(c *gin.Context) error { return h.delete(c, pathID(c)) }

func (h handler) deleteByQuery(c *gin.Context) error {
	id := server.Query(c).AnyCase().Get("Id").Required()
	text := name(id)
	if err := id.Err(); err != nil {
		return err
	}
	return h.delete(c, savings.ParseID(text))
}

func (h handler) delete(c *gin.Context, id savings.ID) error {
	if err := h.goals.Delete(c.Request.Context(), auth.Partner(c), id); err != nil {
		return err
	}
	empty(c, http.StatusOK)
	return nil
}
