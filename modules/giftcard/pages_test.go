package giftcard_test

import (
	"net/url"
	"strings"
	"testing"

	"potluck/platform/config"
	"potluck/platform/testing/browser"
)

func TestRecipientOpensTheMailedCardAndChecksItsBalance(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	issued := shop.Post("/api/accounts/", terms("75", 300*day, `"pin": "4821"`,
		`"delivery": {"email": "Robin@Example.com", "recipient_name": "Robin", "sender_name": "The <b>book</b> club", "message": "Happy birthday!\nBuy something long."}`)).Want(201)
	code, page := issued.Field("code"), issued.Field("page_url")
	letters := shop.Mail("robin@example.com")
	if len(letters) != 1 || !strings.Contains(letters[0].Text, page) || !strings.Contains(letters[0].Text, code) || !strings.Contains(letters[0].Subject, "$75.00") {
		t.Fatalf("the mail is %+v", letters)
	}
	shop.Get(page + "x").Want(404)
	shop.Post(issued.Field("redemptions_url"), `{"amount": 12.5, "pin": 4821}`).Want(201)

	ctx := browser.Open(t)
	browser.Resize(ctx, t, browser.Phone)
	browser.Visit(ctx, t, page)
	for _, want := range []string{"For Robin", "The <b>book</b> club", "$62.50", code, "4821"} {
		if text := browser.Text(ctx, t, "main"); !strings.Contains(text, want) {
			t.Errorf("the page lacks %q:\n%s", want, text)
		}
	}
	if !browser.Evaluate[bool](ctx, t, `document.querySelector(".qr").naturalWidth > 200`) || browser.Overflows(ctx, t) {
		t.Error("the QR code is missing, or the page is wider than a phone")
	}
	browser.Screenshot(ctx, t, "giftcard")

	browser.Follow(ctx, t, "main a")
	browser.Fill(ctx, t, "#code", strings.ToLower(" "+code[:4]+" "+code[4:8]+"-"+code[8:]))
	browser.Fill(ctx, t, "#pin", "4821")
	browser.Follow(ctx, t, "form button")
	if text := browser.Text(ctx, t, "#balance"); !strings.Contains(text, "$62.50") {
		t.Errorf("the balance page says:\n%s", text)
	}
	browser.Screenshot(ctx, t, "giftcard-balance")
}

func TestDeliveryNeedsAGoodAddressAndALiveCard(t *testing.T) {
	t.Parallel()
	c := issue(suite.Partner(t), "5")
	c.do("deliveries", `{"email": "nobody"}`).Want(400, "email: ")
	c.Get(c.do("deliveries", "").Want(201).Field("page_url")).Want(200, c.code)
	c.do("void", "").Want(200)
	refused(c.do("deliveries", `{"email": "robin@example.com"}`), "T102")
}

func TestBalancePageTakesATypedCodeAndThrottlesGuesses(t *testing.T) {
	t.Parallel()
	server := suite.Own(t, func(settings *config.Config) { settings.Limits.FailuresPerMinute = 3 })
	c, other := issue(server.Partner(t), "20"), server.Partner(t)
	public, page := c.Anonymous(), "/giftcards/"+c.Name
	wide := strings.Map(func(r rune) rune { return r + 0xFEE0 }, c.code)
	for _, typed := range []string{c.code, c.code[:6] + "\u2013" + c.code[6:], "\u200b" + c.code + "\u00a0", wide} {
		public.Post(page, "code="+url.QueryEscape(typed)).Want(200, "$20.00")
	}
	public.Post("/giftcards/"+other.Name, "code="+c.code).Want(404, "No card matches")
	public.Post(page, "code=AAAA").Want(404)
	public.Post(page, "code=BBBB").Want(404)
	if public.Post(page, "code="+c.code).Want(429).Header.Get("Retry-After") == "" {
		t.Error("the refusal has no Retry-After")
	}
}
