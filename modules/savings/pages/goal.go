// Package pages serves the page on which people see a goal and contribute to it.
package pages

import (
	"embed"
	"net/http"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/gin-gonic/gin"

	"potluck/modules/savings"
	"potluck/platform/partner"
	"potluck/platform/server"
	"potluck/web/layout"
)

const contributionsShown = 100

//go:embed templates
var templates embed.FS

var goalPage = layout.MustParse(templates, "templates/goal.html")

var providerLabels = map[savings.Provider]string{"PayPal": "PayPal", "Amazon": "Amazon Pay", "Google": "Google Pay or card"}

type handler struct{ goals *savings.Service }

// Surface returns the pages.
func Surface(goals *savings.Service) server.Surface {
	h := handler{goals}
	return server.Pages(func(router gin.IRouter) {
		router.GET(savings.PagesPath+"/:token", h.withGoal(h.show))
		router.POST(savings.PagesPath+"/:token", h.withGoal(h.contribute))
	}, savings.PagesPath)
}

func (h handler) withGoal(next func(*gin.Context, *partner.Partner, savings.Goal) error) gin.HandlerFunc {
	return server.Handle(func(c *gin.Context) error {
		goal, err := h.goals.GoalByToken(c.Request.Context(), server.Segment(c, "token"))
		if err != nil {
			return err
		}
		p, err := h.goals.Partners.Get(c.Request.Context(), goal.PartnerID)
		if err != nil {
			return err
		}
		server.LogPartner(c, p.Name)
		return next(c, p, goal)
	})
}

type goalView struct {
	savings.Goal
	URL, Action string
	TakesMore   bool
	// DaysLeft counts today.
	DaysLeft int
	Given    []givenView
	Labels   map[savings.Provider]string
	Form     form
	// Outcome is the status of the contribution that the visitor has just come back from.
	Outcome savings.Status
}

type givenView struct{ savings.Contribution }

func (g givenView) Initial() string {
	first, _ := utf8.DecodeRuneInString(g.ShownName())
	return strings.ToUpper(string(first))
}

func (h handler) show(c *gin.Context, p *partner.Partner, goal savings.Goal) error {
	view := goalView{Goal: goal, Form: form{Provider: goal.Providers.V[0]}}
	if id := savings.ID(server.Query(c).Get("Id").Integer(1, savings.LargestID)); id != 0 {
		err := h.goals.EachContribution(c.Request.Context(), p, goal.ID, savings.ContributionFilter{ID: id}, func(back savings.Contribution) error {
			view.Outcome = back.Status
			return nil
		})
		if err != nil {
			return err
		}
	}
	return h.render(c, p, http.StatusOK, view)
}

func (h handler) render(c *gin.Context, p *partner.Partner, status int, view goalView) error {
	given, err := h.goals.LatestGiven(c.Request.Context(), p, view.ID, contributionsShown)
	if err != nil {
		return err
	}
	for _, contribution := range given {
		view.Given = append(view.Given, givenView{contribution})
	}
	view.URL, view.Action = h.goals.PageURL(view.Goal), server.FormAction(c.Request.URL.Path)
	view.TakesMore, view.Labels = view.Open(p), providerLabels
	if view.EndDate != nil {
		view.DaysLeft = 1 + int((view.EndDate.Unix()-savings.Today(p).Unix())/int64(24*time.Hour/time.Second))
	}
	return goalPage.Render(c.Writer, status, server.Frame(p), view)
}
