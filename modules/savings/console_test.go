package savings_test

import (
	"testing"

	"potluck/platform/testing/browser"
	"potluck/platform/testing/consoletest"
	"potluck/web/kit"
)

func TestStaffFindAndRefundContributionsInTheConsole(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	g, ended := create(t, shop, "<ExternalItemId>wish-9</ExternalItemId>"), create(t, shop, "<EndDate>1/1/2030</EndDate>")
	gran, theirs := g.give("50", "<Contributor>Gran</Contributor>"), create(t, suite.Partner(t))
	g.give("30")
	g.pledge("5")
	staff := consoletest.SignInStaff(t, shop, kit.Operator)
	staff.Open("savings/goals?state=ended").Shows("1 Jan 2030").Lacks(g.ID)
	staff.Open("savings/goals?state=open&name=CANOE").Shows("$80.00 $900.00").Lacks(ended.ID)
	staff.Open("savings/goals/" + theirs.ID).Want(404)
	for _, text := range []string{"wish-9", g.ID, gran.ID} {
		staff.Open("search?q=" + text).Shows("0.00")
	}

	ctx := staff.Browser("savings/goals/" + g.ID)
	browser.Screenshot(ctx, t, "console-goal")
	browser.Follow(ctx, t, `main a[href$="/`+gran.ID+`"]`)
	browser.Follow(ctx, t, `main a[href$="/refund"]`)
	browser.Fill(ctx, t, "[name=amount]", "20")
	browser.Fill(ctx, t, "[name=reason]", "Typed too much")
	browser.Follow(ctx, t, "main form button")
	browser.Screenshot(ctx, t, "console-contribution")
	g.collected("60.00")

	staff.Open("savings/contributions/"+gran.ID).Shows("Contribution refund", "Typed too much", staff.Email)
	page := staff.Open("savings/goals/"+g.ID).Click("Refund everyone").Submit("reason", "Called off").Shows("Refunded $60.00")
	page.Click("Close the goal").Submit("reason", "Called off").Shows("The goal is closed", "Canceled")
	g.collected("")
}
