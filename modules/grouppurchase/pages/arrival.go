package pages

import (
	"cmp"

	"github.com/gin-gonic/gin"

	"potluck/modules/grouppurchase"
	"potluck/platform/input"
)

var arrivalPage = parse("arrival")

// arrive answers a mailed sign-in link. It changes nothing, since mail scanners follow links too.
func (h handler) arrive(c *gin.Context, v view) error {
	if v.Viewer != nil {
		return redirect(c, memberPath(v.Viewer.Token))
	}
	return render(c, arrivalPage, v, v)
}

// enter makes a signed-in newcomer the organizer or a member, as the link allows.
func (h handler) enter(c *gin.Context, v view) error {
	switch {
	case v.Viewer == nil && v.MayClaim():
		return h.claim(c, v)
	case v.Viewer != nil || !v.MayJoin():
		return h.arrive(c, v)
	}
	member, err := h.purchases.Join(c.Request.Context(), v.Partner, v.ID.String(), v.Email)
	if err != nil {
		return again(c, v, err, h.arrive)
	}
	return redirect(c, memberPath(member.Token))
}

// claim takes the organizer's address from the sign-in link or, on the merchant's word, from the form.
func (h handler) claim(c *gin.Context, v view) error {
	claim := grouppurchase.Claim{
		Email:     cmp.Or(v.Email, v.form.Get("email").Email()),
		Splitting: input.Choice(v.form.Get("splitting"), grouppurchase.EvenSplit, grouppurchase.SpecifiedPerPerson),
		MinPeople: int(v.form.Get("min_people").Integer(1, grouppurchase.MostPeople)),
		Deadline:  grouppurchase.ReadDeadline(v.form.Get("deadline")),
	}
	if claim.Email == "" {
		v.form.Get("email").Required()
	}
	err := v.form.Err()
	if err == nil {
		_, err = h.purchases.Claim(c.Request.Context(), v.Partner, v.ID.String(), claim)
	}
	if err != nil {
		return again(c, v, err, h.arrive)
	}
	return redirect(c, memberPath(v.OrganizerToken))
}
