package donation_test

import (
	"path"
	"testing"

	"potluck/platform/testing/browser"
	"potluck/platform/testing/consoletest"
	"potluck/web/kit"
)

func TestTreasurerTidiesDonorsAndDonationsInTheConsole(t *testing.T) {
	c := newCharity(t)
	first := c.give(`{"identifiers": ["bank:o'1"], "amount": 60, "person": {"given_name": "Mei", "email_addresses": [{"address": "mei@example.com"}]}}`)
	c.give(from("mei.at.work@example.com", 15))
	c.giveWithoutKey(`{"amount": 7}`)
	staff := consoletest.SignInStaff(t, c.Client, kit.Operator)
	staff.Open("search?q=bank:o'1").Shows("$60.00")
	staff.Open("donation/totals?by=page").Shows("3 $7.00 $82.00")
	staff.Open("donation/donations?state=unverified").Lacks("$60.00").Click("4 Mar 2030").Click("Verify").Submit("reason", "Seen").Shows("now counts")

	mei := staff.Open("donation/people?name=mei").Click("Mei")
	mei.Click("Merge a duplicate").Submit("duplicate", "nobody@example.com", "reason", "Same").Want(400).Shows("nobody else has that address").
		Submit("duplicate", "mei.at.work@example.com").Shows("now one person", "$60.00", "$15.00")

	ctx := staff.Browser("donation/donations/" + path.Base(first.Field("_links.self.href")))
	browser.Follow(ctx, t, `main a[href$="/void"]`)
	browser.Fill(ctx, t, "[name=reason]", "The cheque bounced")
	browser.Follow(ctx, t, "main form button")
	browser.Screenshot(ctx, t, "console-donation")
	c.wantTotals("2", "22.00")

	mei.Click("Erase").Submit("reason", "Asked to").Shows("erased").Lacks("mei@example.com")
	staff.Open("donation/donations").Click("Download all details").Lacks("mei@example.com")
	if got := c.Balances()["donation:undesignated"]; got != "22.00 USD" {
		t.Errorf("the recipients have %s", got)
	}
}

func TestPageIsAddedAndAPaidGiftRefundedInTheConsole(t *testing.T) {
	shop := suite.Partner(t)
	staff := consoletest.SignIn(t, shop, kit.Operator)
	page := staff.Open("donation/pages").Click("Add a page").Submit("title", "New roof", "goal", "5,000.00").Shows("Goal $5,000.00")
	payURL := shop.Anonymous().Post(page.Copyable("The donate form"), "amount=40&email=mei@example.com&given_name=Mei").Want(303).Header.Get("Location")
	shop.Pay(payURL, "approve")
	staff.Open(page.URL).Click("4 Mar 2030").Lacks("/void").Click("Refund").Submit("amount", "15", "reason", "Meant 25").Shows("Refunded $15.00")
	page.Click("Edit the page").Submit("goal", "", "open", "").Shows("Raised $25.00").Lacks("5,000")
	if got := shop.Balances()["payments:clearing:sandbox"]; got != "-25.00 USD" {
		t.Errorf("the provider has paid in %s", got)
	}
}
