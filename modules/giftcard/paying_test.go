package giftcard_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"potluck/platform/config"
	"potluck/platform/money"
	"potluck/platform/payments"
	"potluck/platform/payments/sandbox"
	"potluck/platform/testing/apitest"
	"potluck/platform/testing/browser"
	"potluck/platform/testing/consoletest"
	"potluck/platform/testing/providertest"
	"potluck/web/kit"
)

// cardPayer pays with a card and, if that is short, through rest.
type cardPayer struct {
	card
	loadedMinor int64
	rest        providertest.Payer
}

// lasting issues a card that is good by any partner's clock.
func lasting(shop *apitest.Client, amount string) card {
	return issueWith(shop, fmt.Sprintf(`{"start_date": "2001-01-01T00:00:00Z", "end_date": "2099-01-01T00:00:00Z", "amount": %q, "account_type": "Gift cards"}`, amount))
}

func (c card) tender(payURL string) *apitest.Response {
	return c.Anonymous().Post(payURL, "gift_card="+c.code)
}

func (p cardPayer) Approve(payURL string) string {
	p.Anonymous().Get(payURL).Want(http.StatusOK, "Pay with a gift card")
	back := p.tender(payURL).Want(http.StatusSeeOther).Header.Get("Location")
	if p.rest != nil {
		return p.rest.Approve(payURL)
	}
	return back
}

func (p cardPayer) Spoil() {
	if p.rest != nil {
		p.rest.Spoil()
	} else {
		p.do("freeze", "").Want(http.StatusOK)
	}
}

func (p cardPayer) Funds() (held, taken int64) {
	if p.rest != nil {
		held, taken = p.rest.Funds()
	}
	read := p.Get(p.url).Want(http.StatusOK)
	minor := func(field string) int64 {
		amount, _ := money.Parse(field, read.Field(field), money.USD) // Zero fails the comparison that follows.
		return amount.Minor
	}
	return held + minor("balance") - minor("available"), taken + p.loadedMinor - minor("balance")
}

func (p cardPayer) Wait(duration time.Duration) {
	if p.rest != nil {
		p.rest.Wait(duration)
	} else {
		p.Client.Wait(duration)
	}
}

func TestCardConformsAsAWayToPay(t *testing.T) {
	t.Parallel()
	providertest.Conform(t, 30*day, func(t *testing.T) (*apitest.Client, providertest.Payer) {
		shop := suite.Partner(t)
		return shop, cardPayer{lasting(shop, "45"), 4500, nil}
	})
}

// The suite's partial capture needs both parts with the smaller card, and the card alone with the larger.
func TestShortCardConformsWithEachProviderPayingTheRest(t *testing.T) {
	t.Parallel()
	t.Run(payments.Sandbox, func(t *testing.T) {
		t.Parallel()
		providertest.Conform(t, sandbox.HoldLifetime, func(t *testing.T) (*apitest.Client, providertest.Payer) {
			shop := suite.Partner(t)
			return shop, cardPayer{lasting(shop, "10"), 1000, providertest.SandboxPayer(t, shop)}
		})
	})
	for _, name := range providertest.Real {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			providertest.Conform(t, providertest.HoldLifetimes[name], func(t *testing.T) (*apitest.Client, providertest.Payer) {
				fake := providertest.New(t, suite.Shared(t), name)
				return fake.Shop, cardPayer{lasting(fake.Shop, "20"), 2000, fake}
			})
		})
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestCardThatCannotPaySaysWhyAndLeavesThePaymentOpen(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	o := providertest.Start(t, shop, payments.Draft{})
	frozen, empty, foreign := issue(shop, "50"), issue(shop, "5"), issue(suite.Partner(t), "50")
	frozen.do("freeze", "").Want(200)
	empty.redeem("5")
	locked := issueWith(shop, terms("50", day, `"pin": "4821"`))
	shop.Set("giftcard.currency=EUR")
	euros := issue(shop, "50")
	for form, words := range map[string]string{
		"gift_card=" + frozen.code:            "This card is frozen",
		"gift_card=" + empty.code:             "nothing left",
		"gift_card=" + foreign.code:           "No card matches",
		"gift_card=" + euros.code:             "is in EUR",
		"gift_card=" + locked.code:            "No card matches",
		"pin=1111&gift_card=" + locked.code:   "No card matches",
		"outcome=approve&gift_card=NOSUCHONE": "No card matches",
		"gift_card=+":                         "outcome: is required",
	} {
		o.Post(o.URL, form).Want(400, words)
	}
	shop.Set("disabled_modules=giftcard")
	o.Post(o.URL, "pin=4821&gift_card="+locked.code).Want(400, "not taken")
	shop.Set("disabled_modules=")
	o.Want("")

	o.Post(o.URL, "pin=4821&gift_card=+"+strings.ToLower(locked.code)).Want(303)
	o.Want("30.00 USD", payments.Captured)
	locked.holds(t, "20.00")
	foreign.holds(t, "50.00")
}

func TestGuessesAtThePayPageAreThrottled(t *testing.T) {
	t.Parallel()
	shop := suite.Own(t, func(settings *config.Config) { settings.Limits.FailuresPerMinute = 2 }).Partner(t)
	c, o := issue(shop, "50"), providertest.Start(t, shop, payments.Draft{})
	o.Post(o.URL, "gift_card=AAAA").Want(400)
	o.Post("/giftcards/"+shop.Name, "code=BBBB").Want(404)
	c.tender(o.URL).Want(429)
	c.holds(t, "50.00")
}

func TestRacingClicksChargeACardOnce(t *testing.T) {
	t.Parallel()
	for loaded, left := range map[string]string{"100": "70.00", "30": "0.00", "12": "0.00"} {
		shop := suite.Partner(t)
		c, o := issue(shop, loaded), providertest.Start(t, shop, payments.Draft{})
		o.Get(o.URL)
		if statuses := apitest.Race(6, func(int) *apitest.Response { return c.tender(o.URL) }); statuses[303] != 6 {
			t.Errorf("with %s on the card, the statuses are %v", loaded, statuses)
		}
		o.Pay(o.URL, "approve")
		o.Settle()
		o.Want("30.00 USD", payments.Captured)
		c.holds(t, left)
	}
}

func TestShortCardIsFreedUnlessTheRestIsPaid(t *testing.T) {
	t.Parallel()
	for name, end := range map[string]func(providertest.Order){
		"declined":  func(o providertest.Order) { o.Pay(o.URL, "decline") },
		"given up":  func(o providertest.Order) { o.Get(o.URL + "/cancel") },
		"forgotten": func(o providertest.Order) { o.Get(o.URL); o.Client.Using(apitest.Basic).Wait(day) },
		"removed":   func(o providertest.Order) { o.Post(o.URL, "remove_gift_card=true").Want(303) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			shop := suite.Partner(t)
			c, o := issue(shop, "12"), providertest.Start(t, shop, payments.Draft{})
			c.tender(o.URL).Want(303)
			issue(shop, "40").tender(o.URL).Want(400, "one gift card")
			c.holds(t, "12.00").Has("available", "0.00")
			end(o)
			c.holds(t, "12.00").Has("available", "12.00")
			if sales := shop.Balances()["shop:sales"]; sales != "" {
				t.Errorf("sales are %s", sales)
			}
		})
	}
}

func TestFrozenCardReleasesTheRestOfItsPayment(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	c, o := issue(shop, "12"), providertest.Start(t, shop, payments.Draft{HoldOnly: true})
	o.Post(o.URL, "outcome=approve&gift_card="+c.code).Want(303)
	c.do("freeze", "").Want(200)
	must(t, o.Capture(3000))
	o.Settle()
	o.Want("", payments.Authorized, payments.Canceled)
	if held, taken := (cardPayer{c, 1200, providertest.SandboxPayer(t, shop)}).Funds(); held != 0 || taken != 0 {
		t.Errorf("%d is held and %d taken", held, taken)
	}
}

func TestRefundGoesToTheProviderFirstAndOnlyThroughThePayment(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	c, o := issue(shop, "12"), providertest.Start(t, shop, payments.Draft{})
	o.Post(o.URL, "outcome=approve&gift_card="+c.code).Want(303)
	paid := c.Get(c.url+"transfers/").Want(200).Has("transfers.1.type", "payment")
	c.Post("/api/transfers/"+paid.Field("transfers.1.reference")+"/reverse/", "").Want(403)

	consoletest.SignIn(t, shop, kit.Viewer).Open(kit.PaymentPath(o.ID)).Shows("By gift card $12.00", "Card ending "+c.code[8:])

	must(t, o.Refund(1500))
	o.Settle()
	c.holds(t, "0.00")
	must(t, o.Refund(500))
	o.Settle()
	c.holds(t, "2.00")
	wantBooks(t, shop, map[string]string{"bank": "-12.00", "redemptions": "10.00", "payments:clearing:giftcard": "-10.00", "shop:sales": "10.00"})
}

func TestRefundToAnExpiredCardMakesANewOne(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	c, o := issueWith(shop, terms("35", day)), providertest.Start(t, shop, payments.Draft{})
	c.tender(o.URL).Want(303)
	shop.Wait(2 * day)
	must(t, o.Refund(3000))
	o.Settle()

	c.holds(t, "0.00")
	fresh := shop.Get("/api/accounts/?status=open").Want(200).Has("accounts.#", "1", "accounts.0.balance", "30.00").Field("accounts.0.code")
	wantBooks(t, shop, map[string]string{"bank": "-35.00", "lapsed": "5.00"})
	stuck, err := shop.Server.Payments.Stuck(t.Context(), shop.Partner(), uuid.Nil, 10)
	if err != nil || len(stuck) != 1 || !strings.Contains(stuck[0].Reason, "new card ending in "+fresh[8:]) {
		t.Errorf("the admin is told %+v, %v", stuck, err)
	}
}

func TestCardEndsTheCheckoutForTheWholeAmount(t *testing.T) {
	t.Parallel()
	fake := providertest.New(t, suite.Shared(t), payments.Stripe)
	c, o := lasting(fake.Shop, "12"), providertest.Start(t, fake.Shop, payments.Draft{})
	whole := fake.Open(o.URL)
	lasting(fake.Shop, "29.80").tender(o.URL).Want(400, "would leave $0.20")

	mend := fake.Suffer(providertest.Mishap{Pattern: "/expire", Status: 500})
	c.tender(o.URL).Want(503)
	c.holds(t, "12.00").Has("available", "12.00")
	mend()
	c.tender(o.URL).Want(303)
	whole.Approve().Return()
	o.Want("")

	rest := fake.Pay(o.URL)
	o.Want("30.00 USD", payments.Captured)
	rest.RefundThere(1800)
	rest.Notify(providertest.Refunded)
	o.Want("12.00 USD", payments.Captured)
	c.holds(t, "0.00")
}

func TestPayingWithAShortCardInABrowser(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	c, o := issue(shop, "12"), providertest.Start(t, shop, payments.Draft{})
	ctx := browser.Open(t)
	browser.Resize(ctx, t, browser.Phone)
	browser.Visit(ctx, t, o.URL)
	browser.Fill(ctx, t, "#gift_card", "WRONG")
	browser.Follow(ctx, t, "#use-card")
	browser.Screenshot(ctx, t, "pay-card")
	browser.Evaluate[string](ctx, t, `document.querySelector("#gift_card").value = ""`)
	browser.Fill(ctx, t, "#gift_card", c.code)
	browser.Follow(ctx, t, "#use-card")
	if text := browser.Text(ctx, t, "main"); !strings.Contains(text, "Pay $18.00") || strings.Contains(text, c.code) {
		t.Errorf("the page says:\n%s", text)
	}
	browser.Screenshot(ctx, t, "pay-rest")
}

func TestHoldOnACardIsRenewedUntilTheCardEnds(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	ends := shop.Partner().Now().Add(70 * day).Format(time.RFC3339)
	c := issueWith(shop, fmt.Sprintf(`{"start_date": "2001-01-01T00:00:00Z", "end_date": %q, "amount": "30.00", "account_type": "Gift cards"}`, ends))
	o := providertest.Start(t, shop, payments.Draft{HoldOnly: true})
	c.tender(o.URL).Want(http.StatusSeeOther)
	for _, wait := range []time.Duration{28 * day, 28 * day, 12 * day} {
		shop.Wait(wait)
		if !o.Renew(shop.Partner()) {
			t.Fatal("no renewal was tried")
		}
		o.Settle()
		if held, taken := (cardPayer{card: c, loadedMinor: 3000}).Funds(); held != 3000 || taken != 0 {
			t.Errorf("%d is held and %d taken", held, taken)
		}
	}
	if o.Renew(shop.Partner()) {
		t.Error("a hold that ends with its card is renewed again")
	}
	must(t, o.Capture(2000))
	o.Settle()
	o.Want("20.00 USD", payments.Authorized, payments.Captured)
}

func TestRenewalReplacesBothPartsOfAHold(t *testing.T) {
	t.Parallel()
	fake := providertest.New(t, suite.Shared(t), payments.Amazon)
	payer := cardPayer{lasting(fake.Shop, "10.00"), 1000, fake}
	o := providertest.Start(t, fake.Shop, payments.Draft{HoldOnly: true})
	o.Get(payer.Approve(o.URL)).Want(http.StatusSeeOther)
	o.Renew(fake.Partner())
	o.Settle()
	if held, _ := payer.Funds(); held != 3000 || len(fake.Exchanges("POST /v2/charges$")) == 0 {
		t.Errorf("%d is held, or Amazon Pay was asked for no new charge", held)
	}
	must(t, o.Capture(3000))
	o.Settle()
	if held, taken := payer.Funds(); held != 0 || taken != 3000 {
		t.Errorf("%d is held and %d taken", held, taken)
	}
}
