package webtest_test

import (
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"potluck/platform/admin"
	"potluck/platform/config"
	"potluck/platform/testing/browser"
	"potluck/platform/testing/consoletest"
	"potluck/web/kit"
)

func TestFirstOwnerSetsUpSignsInAndTriesTheAPIInABrowser(t *testing.T) {
	t.Parallel()
	server := suite.Own(t, nil)
	token, err := server.Admins.SetUpLink(t.Context())
	must(t, err)
	ctx, link := browser.Open(t), admin.LinkURL(server.URL, token)
	send := func(wanted string, namesAndValues ...string) {
		t.Helper()
		for i := 0; i < len(namesAndValues); i += 2 {
			browser.Evaluate[string](ctx, t, `document.querySelector("main [name=`+namesAndValues[i]+`]").value = "`+namesAndValues[i+1]+`"`)
		}
		browser.Follow(ctx, t, "main form[method=post] button")
		if text := browser.Text(ctx, t, "main"); !strings.Contains(text, wanted) {
			t.Fatalf("the page lacks %q:\n%s", wanted, text)
		}
	}
	copyable := func() string { return browser.Evaluate[string](ctx, t, `document.querySelector(".copy input").value`) }

	browser.Visit(ctx, t, link)
	browser.Screenshot(ctx, t, "console-set-up")
	send("No partners yet", "email", "owner@example.com", "password", consoletest.Password, "again", consoletest.Password)
	browser.Follow(ctx, t, `main a[href$="/add"]`)
	send("Added the partner shop", "name", "shop")
	key := copyable()

	browser.Visit(ctx, t, server.URL+"/console/account/two-step-on")
	browser.Screenshot(ctx, t, "console-two-step")
	shared := copyable()
	code := func(after time.Duration) string {
		text, err := totp.GenerateCode(shared, time.Now().Add(after))
		must(t, err)
		return text
	}
	used := code(0)
	send("now takes a code", "current", consoletest.Password, "code", used)
	browser.Click(ctx, t, ".console-account summary")
	browser.Follow(ctx, t, ".console-account button")
	if status := browser.Visit(ctx, t, link); status != 404 {
		t.Errorf("the set-up link answers %d a second time", status)
	}

	browser.Visit(ctx, t, server.URL+"/console/p/shop/keys")
	send("wrong", "email", "owner@example.com", "password", "not the password")
	browser.Screenshot(ctx, t, "console-sign-in")
	send("Two-step verification", "password", consoletest.Password)
	send("has been used", "code", used)
	send("first key", "code", code(30*time.Second))

	browser.Visit(ctx, t, server.URL+"/docs/platform")
	browser.Click(ctx, t, "button.authorize")
	browser.Fill(ctx, t, ".auth-container input", key)
	browser.Click(ctx, t, ".auth-container button.authorize")
	browser.Click(ctx, t, ".auth-container button.btn-done")
	browser.Click(ctx, t, `.opblock-get [data-path$="/clock"]`)
	browser.Click(ctx, t, "button.try-out__btn")
	browser.Click(ctx, t, "button.execute")
	if answer := browser.Text(ctx, t, ".live-responses-table tbody"); !strings.Contains(answer, "200") || !strings.Contains(answer, `"now"`) {
		t.Errorf("trying a call shows:\n%s", answer)
	}
	browser.Screenshot(ctx, t, "docs")
}

func TestGuessingIsThrottledAndTheDemoLinkOpensOnlyTheDemo(t *testing.T) {
	t.Parallel()
	server := suite.Own(t, func(settings *config.Config) { settings.Demo, settings.Limits.FailuresPerMinute = true, 3 })
	shop, other := server.Partner(t), server.Partner(t)
	token, err := server.Admins.DemoLink(t.Context(), shop.Partner())
	must(t, err)
	visitor := consoletest.Nobody(t, shop)
	visitor.Open(admin.LinkURL("", token)).Shows("No money has moved yet").Lacks(other.Name)
	visitor.Open("/console/team").Want(403)

	owner := consoletest.SignIn(t, shop, kit.Owner)
	form := consoletest.Nobody(t, shop).Open("/console/sign-in").Form("email", owner.Email, "password", consoletest.Password)
	cookie := form.Post().Want(303).Header.Get("Set-Cookie")
	if !strings.Contains(cookie, "HttpOnly") || !strings.Contains(cookie, "SameSite=Lax") {
		t.Errorf("the cookie is %s", cookie)
	}
	for range 3 {
		form.With("password", "not the password").Post().Want(401)
	}
	form.With("password", consoletest.Password).Post().Want(429)
}

func TestOwnerInvitesNarrowsAndRemovesAnAdmin(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	owner, guest := consoletest.SignIn(t, shop, kit.Owner), consoletest.Nobody(t, shop)
	email := shop.Name + "@example.com"
	link := owner.Open("/console/team/add").Submit("email", email, "role", "operator", "partner", shop.Name).Copyable("Link")
	guest.Open(link).Submit("password", "short", "again", "short").Want(400).Submit("password", consoletest.Password, "again", consoletest.Password).Shows("Home")
	guest.Open("giftcard/cards/issue").Want(200)

	added, err := shop.Server.Admins.Named(t.Context(), email)
	must(t, err)
	owner.Open(kit.Path("/console/team", added.ID, "access")).Submit("role", "viewer").Want(200)
	guest.Open("giftcard/cards/issue").Want(403)
	owner.Open(kit.Path("/console/team", added.ID, "remove")).Submit().Shows("Removed " + email)
	guest.Open(".").Shows("Sign in")
}
