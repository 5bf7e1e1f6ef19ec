package grouppurchase_test

import (
	"bytes"
	"context"
	"fmt"
	"image/png"
	"strings"
	"testing"

	"potluck/platform/testing/browser"
)

// phone is one browser that the three people take turns with, which they can since no page sets a cookie.
type phone struct {
	ctx context.Context
	t   *testing.T
}

func (p phone) visit(link string)          { browser.Visit(p.ctx, p.t, link) }
func (p phone) tap(selector string)        { browser.Follow(p.ctx, p.t, selector) }
func (p phone) fill(selector, text string) { browser.Fill(p.ctx, p.t, selector, text) }

func (p phone) sees(name string, texts ...string) {
	p.t.Helper()
	shown := browser.Text(p.ctx, p.t, "main")
	for _, text := range texts {
		if !strings.Contains(shown, text) {
			p.t.Fatalf("the page %s lacks %q:\n%s", name, text, shown)
		}
	}
	if browser.Overflows(p.ctx, p.t) {
		p.t.Errorf("the page %s is wider than a phone", name)
	}
	browser.Screenshot(p.ctx, p.t, "group-"+name)
}

func (p phone) pay() {
	p.tap("button[value=pay]")
	p.tap("button[value=approve]")
}

func TestPayerIsToldWhenTheMerchantCannotSupply(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Partner(t), "")
	link := p.invite(ana, "")
	p.act("set_unavailable")
	b := phone{browser.Open(t), t}
	browser.Resize(b.ctx, t, browser.Phone)
	b.visit(link)
	b.sees("unavailable", "cannot be paid at the moment")
	b.tap("main a.button")
	b.sees("unavailable-member", "Lake cabin")
}

func TestThreePeopleGoFromTheButtonToAPaidMerchant(t *testing.T) {
	t.Parallel()
	m, shop := newMerchant(t, "grouppurchase.merchant_name=Lakeside Lets")
	var photo bytes.Buffer
	if err := png.Encode(&photo, flagOf(120, 90)); err != nil {
		t.Fatal(err)
	}
	m.answer("/photo.png", photo.String())
	m.answer(pullPath, `{"group_purchase": {"purchase_cost": "700.00", "purchase_description": "Two nights by the water.",
		"max_people": 5, "purchase_image_url": "`+m.URL+`/photo.png"}}`)
	m.answer("/cabin", fmt.Sprintf(`<html><form><div class="pbg_info" data-purchase-id="cabin-1" data-purchase-name="Lake cabin"
		data-purchase-cost="1.00"></div></form><script src="%s/group/button.js" data-merchant-id="%s"></script>`, shop.Server.URL, shop.Name))
	b := phone{browser.Open(t), t}
	browser.Resize(b.ctx, t, browser.Phone)

	b.visit(m.URL + "/cabin")
	b.tap(".pbg_info button")
	b.sees("entry", "Lake cabin", "$700.00")
	b.fill("#email", ana)
	b.tap("form button")
	b.sees("mailed", "Check your mail")
	b.visit(mailedLink(t, shop, ana, "Sign in"))
	b.fill("#min_people", "3")
	b.sees("claim", "Set up your group")
	b.tap("form button")
	b.pay()
	b.fill("#emails", ben)
	b.tap("button[value=invite]")
	b.sees("organizer", "1 in, 2 more needed", "Not paid yet")
	public := browser.Evaluate[string](b.ctx, t, `document.querySelector("#public-link").value`)

	b.visit(mailedLink(t, shop, ben, "Chip in"))
	b.sees("invited", "$233.34")
	b.pay()
	b.sees("accepted", "You are in")

	b.visit(public)
	b.fill("#email", cho)
	b.tap("form button")
	b.visit(mailedLink(t, shop, cho, "Sign in"))
	b.sees("join", "Join as "+cho)
	b.tap("form button")
	b.pay()

	b.visit(mailedLink(t, shop, ana, "Ready to commit"))
	b.sees("tipped", "Commit to $700.00")
	b.tap("button[value=commit]")
	p := find(t, shop, "cabin-1")
	p.does("collect_funds", "GP_MERCHANT_PAID")
	p.wantTransactions("CAPTURE 233.34", "CAPTURE 233.33", "CAPTURE 233.33", "PAY_OUT 700.00")
	b.visit(mailedLink(t, shop, ana, "Paid"))
	b.sees("paid", "Paid", "$233.34")
}
