package pages

import (
	"net/url"

	"github.com/gin-gonic/gin"

	"potluck/modules/grouppurchase"
	"potluck/platform/server"
)

var entryPage = parse("entry")

// entryView asks for an address to mail a sign-in link to.
type entryView struct {
	view
	SentTo string
	// DemoLink is the mailed link, on a demo server that cannot send mail.
	DemoLink string
}

// start takes the form that the button posts from the merchant's own site.
func (h handler) start(c *gin.Context) error {
	form, err := server.Parameters(c)
	if err != nil {
		return err
	}
	merchant := form.Get("merchant_id").Required().Text(grouppurchase.LongestID)
	button := grouppurchase.Button{
		Reference:   form.Get("purchase_id").Required().Text(grouppurchase.LongestID),
		Name:        form.Get("purchase_name").Text(grouppurchase.LongestName),
		Description: form.Get("purchase_description").Text(grouppurchase.LongestDescription),
	}
	if err := form.Err(); err != nil {
		return err
	}
	p, err := h.platform.Partners.Named(c.Request.Context(), merchant)
	if err != nil {
		return err
	}
	if err := h.platform.Gate.AdmitPublicPost(c, p); err != nil {
		return err
	}
	purchase, err := h.purchases.Start(c.Request.Context(), p, button)
	if err != nil {
		return err
	}
	return redirect(c, grouppurchase.PagesPath+"/enter/"+url.PathEscape(p.Name)+"/"+purchase.ID.String())
}

func (h handler) byButton(c *gin.Context) (grouppurchase.Visit, error) {
	p, err := h.platform.Partners.Named(c.Request.Context(), server.Segment(c, "merchant"))
	if err != nil {
		return grouppurchase.Visit{}, err
	}
	group, err := h.purchases.Group(c.Request.Context(), p, server.Segment(c, "id"))
	return grouppurchase.Visit{Partner: p, Group: group}, err
}

func (h handler) showEntry(c *gin.Context, v view) error {
	return render(c, entryPage, v, entryView{view: v})
}

func (h handler) mailLink(c *gin.Context, v view) error {
	email := v.form.Get("email").Required().Email()
	link, err := "", v.form.Err()
	if err == nil {
		link, err = h.purchases.MailSignIn(c.Request.Context(), v.Visit, email)
	}
	if err != nil {
		return again(c, v, err, h.showEntry)
	}
	entry := entryView{view: v, SentTo: email}
	if settings := h.platform.Config; settings.Demo && settings.SMTPURL == "" && v.Partner.Sandbox {
		entry.DemoLink = link
	}
	return render(c, entryPage, v, entry)
}

// again shows a form's page once more, with what went wrong.
func again(c *gin.Context, v view, err error, show func(*gin.Context, view) error) error {
	if v, err = v.troubled(err); err != nil {
		return err
	}
	return show(c, v)
}
