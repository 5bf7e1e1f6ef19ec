package main

import (
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"potluck/platform/testing/apitest"
)

func TestGoalIsPaidOutAsACardAndThenSpent(t *testing.T) {
	t.Parallel()
	potluck := installedOnTestDatabase(t)
	key, err := potluck.AddPartner(t.Context(), "shop", "--sandbox", "--clock", "2098-05-30T00:00:00Z", "--set", "giftcard.max_amount=20")
	must(t, err)
	c := caller{t, potluck.serve().URL, "shop", key}
	goal := createGoal(c, "<PayoutAs>GiftCard</PayoutAs><RecipientName>Robin</RecipientName><RecipientEmail>robin@example.com</RecipientEmail>")
	c.pay(contribute(c, goal, "30", "Mind the rapids"), "outcome=approve")
	c.pay(contribute(c, goal, "12.50", "Paddle hard"), "outcome=approve")
	late := contribute(c, goal, "500", "Never paid")
	c.call("DELETE", goal, "", 409, "Close it or refund it first")

	c.call("POST", "/platform/v1/clock", `{"now": "2098-06-01T23:59:59Z"}`, 200)
	c.call("GET", "/api/accounts/", "", 200, `"accounts":[]`)
	c.call("POST", "/platform/v1/clock", `{"now": "2098-06-02T00:00:00Z"}`, 200)
	c.pay(late, "outcome=approve")
	cardID := c.call("GET", goal, "", 200, "<CurrentAmount>52.50<", "<Closed>true<", "<Status>Canceled<").element("GiftCardId")
	c.call("POST", goal+"/Refunds", "", 409, "paid out")
	c.call("POST", goal+"/Close", "", 200)

	letter := answer{t, potluck.run("mail", "show", "shop", answer{t, potluck.run("mail", "list", "shop")}.find(`(\S+) .*robin@example.com`))}
	if !strings.Contains(letter.body, "Gran: Mind the rapids\n\nGran: Paddle hard") || strings.Contains(letter.body, "Never paid") {
		t.Errorf("the mail is:\n%s", letter.body)
	}
	card := "/api/accounts/" + letter.find(`Code: (\w+)`) + "/"
	c.call("GET", card, "", 200, `"balance":"42.50"`, cardID)
	c.call("POST", card+"void/", "", 403)
	c.call("POST", card+"redemptions/", `{"amount": "42.50"}`, 201)
	balances := c.call("GET", "/platform/v1/balances", "", 200,
		`"giftcard:redemptions","currency":"USD","balance":"42.50"`, `"payments:clearing:sandbox","currency":"USD","balance":"-42.50"`)
	if strings.Count(balances.body, "account") != 2 {
		t.Errorf("the balances are %s", balances.body)
	}

	// Without a recipient, a goal that is closed early goes to its PayPal payee.
	early := createGoal(c, "<PayoutAs>giftcard</PayoutAs>")
	c.call("PUT", early, "<SavingGoal><EndDate/><RecordVersionNumber>1</RecordVersionNumber></SavingGoal>", 200)
	c.pay(contribute(c, early, "5", ""), "outcome=approve")
	c.call("POST", early+"/Close", "", 200)
	answer{t, potluck.run("mail", "list", "shop")}.find(`(paddler@example.com .*\$5.00)`)
	potluck.run("verify")
}

func TestShareAndDonationArePaidByGiftCardAndRefunded(t *testing.T) {
	t.Parallel()
	potluck := installedOnTestDatabase(t)
	key, err := potluck.AddPartner(t.Context(), "shop", "--sandbox")
	must(t, err)
	c := caller{t, potluck.serve().URL, "shop", key}
	large, small := issueCard(c, "400.00"), issueCard(c, "100.00")
	holds := func(code, balance, available string) {
		t.Helper()
		c.call("GET", "/api/accounts/"+code+"/", "", 200, `"balance":"`+balance+`"`, `"available":"`+available+`"`)
	}

	purchase, payURLs := startPurchase(c, "cabin-7", "ana", "ben")
	c.pay(payURLs[0], "gift_card="+large)
	c.pay(payURLs[1], "outcome=approve&gift_card="+small)
	holds(large, "400.00", "50.00")
	c.call("POST", purchase+"/commit", "", 201, "GP_ORG_COMMIT")
	c.call("POST", purchase+"/collect_funds", "", 201)
	c.call("GET", purchase, "", 200, "GP_MERCHANT_PAID")
	holds(large, "50.00", "50.00")
	holds(small, "0.00", "0.00")
	c.call("GET", "/platform/v1/balances", "", 200, `"giftcard:redemptions","currency":"USD","balance":"450.00"`)
	potluck.run("verify")

	c.call("POST", purchase+"/refund", "", 201)
	c.call("GET", purchase, "", 200, "GP_REFUNDED")
	holds(large, "400.00", "400.00")
	holds(small, "100.00", "100.00")

	page := createPage(c)
	donatePage := c.call("GET", page, "", 200).field("browser_url")
	pledge, err := c.anonymous().request("POST", donatePage, "amount=25&given_name=Mei&family_name=Lin&email=mei@example.com")
	must(t, err)
	toPay, err := direct.RoundTrip(pledge)
	must(t, err)
	must(t, toPay.Body.Close())
	c.pay(toPay.Header.Get("Location"), "gift_card="+small)
	c.call("GET", page, "", 200, `"total_amount":25`)
	holds(small, "75.00", "75.00")

	c.anonymous().call("POST", contribute(c, createGoal(c, ""), "5", ""), "gift_card="+small, 400, "cannot be made with a gift card")
	potluck.run("verify")
}

func TestWebhookArrivesAfterBothEndsWereDown(t *testing.T) {
	t.Parallel()
	potluck := installedOnTestDatabase(t)
	key, err := potluck.AddPartner(t.Context(), "shop")
	must(t, err)
	server := potluck.serve("--allow-outbound", "127.0.0.1")
	c := caller{t, server.URL, "shop", key}

	// The receiver holds its port but hangs up on everybody, until it comes back.
	arrived, up := make(chan *http.Request, 1), make(chan struct{})
	var body []byte
	receiver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		select {
		case <-up:
			body, _ = io.ReadAll(request.Body)
			arrived <- request
		default:
			var connection net.Conn
			connection, _, _ = http.NewResponseController(w).Hijack()
			_ = connection.Close()
		}
	}))
	defer receiver.Close()
	webhook := c.call("POST", "/platform/v1/webhooks", `{"url": "`+receiver.URL+`"}`, 201)
	code := issueCard(c, "15.00")
	apitest.Eventually(t, "an attempt has failed", func() bool {
		return strings.Contains(c.call("GET", "/platform/v1/webhooks/"+webhook.field("id")+"/deliveries", "", 200).body, `"error"`)
	})
	server.Kill()
	close(up)
	potluck.serve("--allow-outbound", "127.0.0.1")

	select {
	case request := <-arrived:
		verifier, err := standard.NewWebhook(webhook.field("secret"))
		must(t, err)
		must(t, verifier.Verify(body, request.Header))
		if !strings.Contains(string(body), `"type":"giftcard.issued"`) || strings.Contains(string(body), code) {
			t.Errorf("the event is %s", body)
		}
	case <-time.After(time.Minute):
		t.Fatal("the event never arrived")
	}
}
