package pages

import (
	"cmp"
	"html/template"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"
	"github.com/microcosm-cc/bluemonday"

	"potluck/modules/donation"
	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/server"
	"potluck/web/layout"
)

const longestField = 200

var (
	donatePage = layout.MustParse(templates, "templates/donate.html")

	// A description keeps its structure and its links, and nothing that could load or run.
	descriptionPolicy = bluemonday.NewPolicy().
				AllowElements("p", "br", "b", "strong", "i", "em", "ul", "ol", "li", "h2", "h3", "blockquote").
				AllowAttrs("href").OnElements("a").
				AllowURLSchemes("http", "https", "mailto").RequireNoFollowOnLinks(true)
)

// form is what the donor typed.
type form struct {
	Chosen, Amount, GivenName, FamilyName, Email, Source string
	// Problems are by the name of their field.
	Problems map[string]string
}

type donateView struct {
	Title, Summary string
	Description    template.HTML
	// Plain says that the description has no markup, so its line breaks count.
	Plain        bool
	Raised, Goal money.Amount
	Gifts        int64
	Suggested    []money.Amount
	Open         bool
	Action       string
	Form         form
}

func (h handler) withPage(next func(*gin.Context, *partner.Partner, donation.Page) error) gin.HandlerFunc {
	return server.Handle(func(c *gin.Context) error {
		id, err := uuid.Parse(server.Segment(c, "page"))
		if err != nil {
			return donation.ErrNoPage
		}
		page, err := h.donations.FindPage(c.Request.Context(), id)
		if err != nil {
			return err
		}
		p, err := h.platform.Partners.Get(c.Request.Context(), page.PartnerID)
		if err != nil {
			return err
		}
		server.LogPartner(c, p.Name)
		return next(c, p, page)
	})
}

// showForm ignores what it cannot read of a link's parameters, since the donor did not write them.
func (h handler) showForm(c *gin.Context, p *partner.Partner, page donation.Page) error {
	query := server.Query(c)
	return h.render(c, p, page.ID, http.StatusOK, form{
		Amount: query.Get("amount").Text(longestField), Source: query.Get("source").Text(longestField),
	})
}

// render leaves unverified donations out, so that a stranger cannot move the progress bar.
func (h handler) render(c *gin.Context, p *partner.Partner, id uuid.UUID, status int, typed form) error {
	page, err := h.donations.Page(c.Request.Context(), p, id)
	if err != nil {
		return err
	}
	total, description := page.Total(), descriptionPolicy.Sanitize(page.Text("description"))
	return donatePage.Render(c.Writer, status, server.Frame(p), donateView{
		Title: page.Title(), Summary: page.Text("summary"),
		Description: template.HTML(description), Plain: !strings.Contains(description, "<"),
		Raised: total.Amount().Minus(total.Unverified()), Gifts: total.Donations - total.UnverifiedDonations, Goal: page.Goal(),
		Suggested: page.SuggestedAmounts(), Open: h.donations.CanPay(p, page.Page),
		Action: server.FormAction(c.Request.URL.Path), Form: typed,
	})
}

func (h handler) pledge(c *gin.Context, p *partner.Partner, page donation.Page) error {
	if err := h.platform.Gate.AdmitPublicPost(c, p); err != nil {
		return err
	}
	typed, err := readForm(c)
	if err != nil {
		return err
	}
	pledge := h.check(&typed, page.Currency())
	if len(typed.Problems) > 0 {
		return h.render(c, p, page.ID, http.StatusBadRequest, typed)
	}
	payURL, err := h.donations.StartPledge(c.Request.Context(), p, page, pledge)
	if err != nil {
		return err
	}
	c.Redirect(http.StatusSeeOther, payURL)
	return nil
}

func readForm(c *gin.Context) (form, error) {
	const longestEmail = 254
	sent, err := server.Parameters(c)
	if err != nil {
		return form{}, err
	}
	text := func(name string) string { return sent.Get(name).Text(longestField) }
	return form{
		Chosen: text("suggested"), Amount: text("amount"), GivenName: text("given_name"), FamilyName: text("family_name"),
		Email: sent.Get("email").Text(longestEmail), Source: text("source"), Problems: map[string]string{},
	}, sent.Err()
}

// check notes every problem in the form. A typed amount counts before a suggested one.
func (h handler) check(typed *form, currency money.Currency) donation.Pledge {
	pledge := donation.Pledge{GivenName: typed.GivenName, FamilyName: typed.FamilyName, Source: typed.Source}
	var err error
	if typed.Amount != "" {
		pledge.Amount, err = money.ParseTyped("Amount", typed.Amount, currency)
	} else if pledge.Amount, err = money.Parse("Amount", typed.Chosen, currency); err != nil {
		err = fault.New(fault.Invalid, "Enter the amount that you would like to give.")
	}
	if err = cmp.Or(err, h.platform.Ledger.CheckAmount(pledge.Amount)); err != nil {
		typed.Problems["amount"] = fault.From(err).Message
	}
	if pledge.Email, err = input.ParseEmail("email", typed.Email); err != nil {
		typed.Problems["email"] = "Enter an e-mail address, such as name@example.com."
	}
	return pledge
}
