package grouppurchase_test

import (
	"testing"

	"potluck/platform/payments"
	"potluck/platform/testing/browser"
	"potluck/platform/testing/consoletest"
	"potluck/web/kit"
)

func (p purchase) consolePath() string { return "grouppurchase/purchases/" + p.id }

func TestAdminCollectsRecordsThePayoutAndRefundsInTheConsole(t *testing.T) {
	t.Parallel()
	p := committed(t, suite.Partner(t), "approve")
	spoil(p.Client, "payout", payments.ErrNoPayout)
	admin := consoletest.SignIn(t, p.Client, kit.Operator)
	admin.Open("").Shows("A group is ready")
	admin.Open("search?q=" + ben).Shows("$100.00, Ready to collect")

	ctx := admin.Browser(p.consolePath())
	browser.Follow(ctx, t, `main a[href$="/collect"]`)
	browser.Fill(ctx, t, "[name=reason]", "The merchant rang")
	browser.Follow(ctx, t, "main form button")
	p.reaches("GP_COLLECTED")
	browser.Screenshot(ctx, t, "console-purchase")
	p.wantBalances(payable, "100.00 USD", clearing, "-100.00 USD")

	consoletest.SignInStaff(t, p.Client, kit.Owner).Open(p.consolePath() + "/bank-transfer").Want(403)
	admin.Open("grouppurchase/payouts").Shows("$100.00")
	page := admin.Open("").Shows("A payout is due").Click("Record a bank transfer").Submit("reference", "wire 2210", "reason", "Paid").Shows("Paid out", "wire 2210")
	admin.Open("grouppurchase/payouts").Shows("No payout is due")
	page.Click("Refund").Submit("reason", "Trip called off").Shows("Refunded")
	p.wantBalances("grouppurchase:bank", "100.00 USD", recoverable, "-100.00 USD")
}

func TestStaffStopAndDeleteAPurchaseInTheConsole(t *testing.T) {
	t.Parallel()
	p := committed(t, suite.Partner(t), "approve")
	staff := consoletest.SignInStaff(t, p.Client, kit.Operator)
	page := staff.Open(p.consolePath()).Shows(ana, "Held").Click("Mark as unavailable").Submit("reason", "Flooded").Shows("The inventory is unavailable")
	page.Click("Collect the funds").Submit("reason", "Anyway").Shows("substitute")
	page = page.Click("Cancel the purchase").Submit("reason", "Flooded")
	staff.Open("grouppurchase/purchases?status=GP_CANCELED").Shows("$100.00")
	page.Click("Delete").Submit("reason", "Tidying").Shows("The purchase is deleted", "No group purchases yet")
	same(t, "at the bank", p.atBank(), [3]int64{})
}
