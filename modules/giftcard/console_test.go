package giftcard_test

import (
	"strings"
	"testing"

	"potluck/platform/testing/browser"
	"potluck/platform/testing/consoletest"
	"potluck/web/kit"
)

func (c card) consolePath() string { return "giftcard/cards/" + c.Get(c.url).Field("id") }

func TestStaffIssueAndAdjustACardInTheConsole(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	staff := consoletest.SignInStaff(t, shop, kit.Operator)
	page := staff.Open("giftcard/cards").Shows("No gift cards yet").Click("Issue a card").
		Submit("amount", "$1,050.00", "reason", "Prize", "email", "winner@example.com").Shows("Issued a card for $1,050.00")
	code := page.Copyable("Code")
	issued := card{shop, code, "/api/accounts/" + code + "/"}
	if mail := shop.Mail("winner@example.com"); len(mail) != 1 {
		t.Errorf("the winner got %d messages", len(mail))
	}
	staff.Open(page.URL).Lacks(code)

	page = page.Click("Top up").Submit("amount", "10", "funding", "unpaid", "reason", "Goodwill").Shows("Added $10.00", "Goodwill", "by "+staff.Email)
	page = page.Click("Withdraw").Submit("amount", "2000", "reason", "Cash out").Want(400).Submit("amount", "60").Shows("Withdrew $60.00")
	page = page.Click("Freeze").Submit("reason", "Reported lost").Shows("Frozen", "Reported lost")
	issued.do("redemptions", amount("1")).Want(403)
	page = page.Click("Thaw").Submit("reason", "Found").Click("Change dates").Submit("end_date", "2033-01-31", "reason", "Asked").Shows("31 Jan 2033, 23:59")
	issued.redeem("25")
	staff.Open(page.URL).Click("Reverse").Submit("reason", "Charged twice").Shows("Put $25.00 back on the card").Lacks("/reverse")
	issued.holds(t, "1000.00")
	wantBooks(t, shop, map[string]string{"bank": "-990.00", "unpaid": "-10.00"})
	if shown := page.Click("Show the code").Submit("reason", "Caller lost it").Copyable("Code"); shown != code {
		t.Errorf("the code is shown as %q, want %q", shown, code)
	}

	staff.Open("giftcard/deferred-income").Shows("Owed in USD $1,000.00")
	staff.Open("giftcard/profit-and-loss").Shows("Sold $1,050.00 Given away $10.00", "Redeemed -$25.00", "Closing balance $1,000.00")
	staff.Open("giftcard/profit-and-loss?from=2031-01-01").Want(400).Shows("From: is after to")
	staff.Open("search?q=" + strings.ToLower(code)).Shows("Card ending " + code[8:])
}

func TestAuthorizationsAreCapturedAndReleasedInTheConsole(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	c, staff := issue(shop, "40"), consoletest.SignIn(t, shop, kit.Operator)
	c.do("authorizations", amount("15")).Want(201)
	staff.Open(c.consolePath()).Click("Capture").Submit("amount", "12", "reason", "Shipped").Shows("Captured $12.00")
	c.do("authorizations", amount("20")).Want(201)
	staff.Open(c.consolePath()).Click("Release").Submit("reason", "Out of stock").Shows("Released $20.00")
	c.holds(t, "28.00").Has("available", "28.00")
}

func TestVoidingInTheConsoleReturnsTheMoney(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	unspent := issue(shop, "40")
	consoletest.SignIn(t, shop, kit.Operator).Open(unspent.consolePath()).Click("Void").Submit("reason", "Misprint").Shows("The card is void", "Closed")
	wantBooks(t, shop, map[string]string{})
}

func TestBulkIssueAndImportInTheConsole(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	staff := consoletest.SignIn(t, shop, kit.Operator)
	batch := staff.Open("giftcard/cards/bulk-issue").Submit("count", "60", "amount", "5", "with_pins", "yes", "reason", "Fair").Shows("Issued 60 cards for $300.00")
	if first, rest := len(batch.Rows()), len(batch.Click("Next page").Rows()); first != 50 || rest != 10 {
		t.Errorf("the pages have %d and %d cards", first, rest)
	}
	if lines := strings.Count(batch.Click("Download the codes").Body, ",5.00,USD,"); lines != 60 {
		t.Errorf("the file has %d cards", lines)
	}

	const file = "Card number;Balance;Colour\nOLD-1001;12,50;red\nOLD-1002;7,50;blue\n"
	form := staff.Open("giftcard/cards/import")
	form.Submit("reason", "Move").Want(400).Shows("CSV file: choose a file")
	form.Submit("file", file+"OLD-1003;lots;\n", "reason", "Move").Shows("Row 4")
	form.Submit("file", file, "dry_run", "yes", "reason", "Move").Shows("Nothing was imported")
	form.Submit("file", file, "reason", "Move").Shows("Imported 2 cards holding $20.00", "Columns not read: Colour")
	wantBooks(t, shop, map[string]string{"bank": "-300.00", "imported": "-20.00"})
}

func TestAViewerNeverSeesACode(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	gift := issue(shop, "40")
	viewer := consoletest.SignIn(t, shop, kit.Viewer)
	viewer.Open("giftcard/cards").Shows(gift.code[8:], "$40.00").Lacks(gift.code).Click("Export CSV").Shows("40.00,USD").Lacks(gift.code)
	viewer.Open(gift.consolePath()).Want(200).Lacks(gift.code, "Top up")
	viewer.Open(gift.consolePath() + "/code").Want(403)
	viewer.Open("giftcard/cards/codes").Want(403)
}

func TestToppingUpInABrowser(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	gift := issue(shop, "50")
	ctx := consoletest.SignIn(t, shop, kit.Operator).Browser("giftcard/cards")
	browser.Follow(ctx, t, "td a")
	browser.Follow(ctx, t, "a[href$=top-up]")
	browser.Fill(ctx, t, "[name=amount]", "12.50")
	browser.Fill(ctx, t, "[name=reason]", "Late delivery")
	browser.Follow(ctx, t, "#action button")
	if text := browser.Text(ctx, t, "main"); !strings.Contains(text, "Added $12.50") {
		t.Errorf("the page says %q", text)
	}
	browser.Screenshot(ctx, t, "console-giftcard")
	gift.holds(t, "62.50")
}
