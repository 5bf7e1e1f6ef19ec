package webtest_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"potluck/platform/books"
	"potluck/platform/testing/apitest"
	"potluck/platform/testing/consoletest"
	"potluck/web/kit"
)

func TestADoubleClickMovesMoneyOnceAndIsAudited(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	card, goal := issueCard(shop), addGoal(shop, "Canoe", "")
	staff := consoletest.SignInStaff(t, shop, kit.Operator)
	for _, page := range []*consoletest.Page{
		staff.Open("giftcard/cards/" + shop.Get(card).Field("id")).Click("Top up"),
		staff.Open("savings/goals/" + goal).Click("Canoe").Click("Refund"),
	} {
		page.Submit("amount", "5").Want(400).Shows("Reason: is required")
		form := page.Form("amount", "5", "reason", "Goodwill")
		if statuses := apitest.Race(4, func(int) *apitest.Response { return form.Post() }); statuses[303] != 4 {
			t.Errorf("clicks at once got %v", statuses)
		}
		form.Submit().Shows("$5.00.")
	}
	shop.Get(card).Has("balance", "85.00")
	if held := shop.Balances()["savings:goal:"+goal]; held != "27.50 USD" {
		t.Errorf("the goal holds %s", held)
	}
	log := staff.Open("audit?money=yes")
	rows := log.Rows()
	if len(rows) != 2 || !slices.Contains(rows[0], "Refund") || !slices.Contains(rows[1], "Top up") {
		t.Fatalf("the audit log has %q", rows)
	}
	log.Click(rows[0][0]).Shows(staff.Email, "Reason Goodwill", "Amount 5 USD")
}

func TestHomeAndLedgerAgreeBeforeAndAfterFolding(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	viewer := consoletest.SignIn(t, shop, kit.Viewer)
	fold := func() { must(t, books.Fold(t.Context(), shop.Server.DB, shop.Partner(), uuid.Max)) }
	card := issueCard(shop)
	addGoal(shop, "Canoe", "")
	fold()
	shop.MoveClock(time.Date(2030, time.March, 31, 23, 30, 0, 0, time.UTC))
	shop.Post(card+"topups/", `{"amount": "7.00"}`).Want(201)
	shop.Post(card+"redemptions/", `{"amount": "20.00", "merchant_reference": "order 9"}`).Want(201)
	for range 2 {
		viewer.Open(".").Shows("Total volume $119.50", "Mar 2030 $32.50 $87.00", "Card accounts $67.00")
		viewer.Open("ledger/trial-balance").Shows("Total $119.50 $119.50")
		viewer.Open("ledger/trial-balance?date=2030-03-30").Shows("giftcard:card:* $80.00", "Total $112.50 $112.50")
		viewer.Open("ledger/statement?account=giftcard:bank&from=2030-03-05").Shows("Opening balance -$80.00 In $0.00 Out $7.00 Closing balance -$87.00")
		for query, count := range map[string]int{"": 4, "module=savings": 1, "module=giftcard": 3, "module=giftcard&from=2030-03-05": 2, "module=donation": 0} {
			if rows := viewer.Open("ledger/transfers?" + query).Rows(); len(rows) != count {
				t.Errorf("the journal for %q has %q", query, rows)
			}
		}
		fold()
	}
	shop.Set("timezone=Asia/Kolkata")
	for range 2 {
		viewer.Open(".").Shows("Mar 2030 $32.50 $80.00", "Apr 2030 $0.00 $7.00")
		fold()
	}
	shop.Wait(340 * 24 * time.Hour)
	viewer.Open(".").Shows("Total volume $7.00", "Card accounts $67.00")
	page := viewer.Open("search?q=order+9").Click("Gift cards · Redemption").Shows("$20.00")
	statement := page.Click("Card ending " + card[len(card)-5:len(card)-1]).Click("Statement").Shows("Balance $67.00")
	viewer.Open(statement.URL + "&from=2030-03-05").Shows("Opening balance $80.00 In $7.00 Out $20.00 Closing balance $67.00").Click("Clear").Shows("Balance $67.00")
}

func TestAGoalThatWasPaidOutLeadsToItsGiftCard(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	goal := consoletest.SignIn(t, shop, kit.Operator).Open("savings/goals/" + addGoal(shop, "Canoe", "<PayoutAs>GiftCard</PayoutAs>"))
	goal = goal.Click("Close the goal").Submit("reason", "Birthday").Shows("Paid out $32.50")
	if text := goal.Click("The gift card").Text(); !strings.Contains(text, "Card ending") || !strings.Contains(text, "$32.50, open") {
		t.Errorf("the link leads to %s", text)
	}
}
