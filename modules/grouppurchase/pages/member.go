package pages

import (
	"cmp"
	"strings"

	"github.com/gin-gonic/gin"

	"potluck/modules/grouppurchase"
	"potluck/platform/money"
)

var memberPage = parse("member", "share", "organizer")

// memberView is a member's own page. The organizer's has more on it.
type memberView struct {
	view
	PublicURL string
}

func (h handler) showMember(c *gin.Context, v view) error {
	if v.Viewer == nil {
		return h.arrive(c, v)
	}
	return render(c, memberPage, v, memberView{v, h.purchases.PublicURL(v.Purchase)})
}

// notices are keyed by the query with which a payment or an action comes back to the page.
var notices = map[string]badge{
	"payment=failed":   {"Your payment was declined, and you have not been charged.", "danger"},
	"payment=canceled": {"That payment was not completed, and you have not been charged.", "warning"},
	"payment=expired":  {"That payment ran out of time, and you have not been charged.", "warning"},
	"payment=pending":  {"Your bank has yet to answer. We will mail you when the hold is in place.", "info"},
	"done=invite":      {"The invitations are on their way.", "success"},
	"done=remind":      {"The reminders are on their way.", "success"},
	"done=remove":      {"They are out of the group, and any hold is released.", "success"},
	"done=reschedule":  {"The deadline is changed.", "success"},
}

func (v memberView) Notice() badge {
	return cmp.Or(notices["payment="+v.Typed("payment", "")], notices["done="+v.Typed("done", "")])
}

func (v memberView) Organizing() bool { return v.Viewer.Role == grouppurchase.RoleOrganizer }

// Hold is the viewer's own, or nil.
func (v memberView) Hold() *grouppurchase.Hold { return v.HoldOf(v.Viewer) }

// AsksForHold reports whether the viewer should be shown the way to pay.
func (v memberView) AsksForHold() bool {
	return v.MayPay(v.Viewer) && (v.Hold() == nil || v.Hold().Lapsing)
}

// Suggested is what the amount field starts with.
func (v memberView) Suggested() string {
	if v.Viewer.PledgeMinor == 0 {
		return ""
	}
	return v.Money(v.Viewer.PledgeMinor).Decimal()
}

// Covering is what the organizer would have held after covering the gap.
func (v memberView) Covering() money.Amount { return v.Money(v.MostDue(v.CoveringStake())) }

// person is a line of the organizer's list.
type person struct {
	*grouppurchase.Member
	Initial string
	Badge   badge
	// Amount is empty for somebody who is not paying.
	Amount               string
	Removable, Coverable bool
}

var holdBadges = map[grouppurchase.HoldState]badge{
	grouppurchase.HoldLive:      {"In", "success"},
	grouppurchase.HoldCapturing: {"Charging", "info"},
	grouppurchase.HoldCaptured:  {"Paid", "success"},
	grouppurchase.HoldRefunding: {"Being refunded", "warning"},
	grouppurchase.HoldRefunded:  {"Refunded", ""},
}

func (v memberView) Roll() []person {
	people := make([]person, len(v.Members))
	for i, member := range v.Members {
		people[i] = v.person(member)
	}
	return people
}

func (v memberView) person(member *grouppurchase.Member) person {
	line := person{
		Member: member, Initial: strings.ToUpper(string([]rune(member.Email)[:1])), Badge: badge{"Not in", ""},
		Removable: member != v.Viewer && !member.Withdrawn && v.Status.Allows(grouppurchase.ActionWithdraw),
	}
	switch hold := v.HoldOf(member); {
	case hold != nil:
		line.Badge, line.Amount = holdBadges[hold.State], v.Expected(member).Display()
	case member.Removed:
		line.Badge.Text = "Removed"
	case member.Withdrawn:
		line.Badge.Text = "Withdrew"
	case member.ShareMinor > 0 && v.Status.Allows(grouppurchase.ActionPay):
		line.Badge, line.Amount = badge{"Must pay again", "danger"}, v.Expected(member).Display()
		line.Coverable = member != v.Viewer && v.MayPay(member)
	case v.Forming():
		line.Badge = badge{"Not paid yet", "warning"}
	}
	return line
}
