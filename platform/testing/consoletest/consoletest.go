// Package consoletest signs tests in to the console of an apitest server.
//
//	staff := consoletest.SignIn(t, shop, kit.Operator)
//	staff.Open("giftcard/cards").Shows("$50.00")
//	staff.Open("giftcard/cards/"+id+"/top-up").Submit("amount", "5", "reason", "Goodwill").Want(200).Shows("Added $5.00")
//
//	ctx := staff.Browser("giftcard/cards")
//
// Paths are written as in package kit, from the partner's root.
package consoletest

import (
	"context"
	"net/http"
	"strings"
	"testing"
	"time"

	"potluck/platform/admin"
	"potluck/platform/secret"
	"potluck/platform/testing/apitest"
	"potluck/platform/testing/browser"
	"potluck/web/console"
)

// Password is that of every admin that SignIn adds.
const Password = "correct horse battery"

// Admin is somebody who is signed in, looking at one partner.
type Admin struct {
	admin.Admin
	// Client sends the admin's cookie, and follows no redirect.
	Client *apitest.Client

	t testing.TB
}

// SignIn adds an admin who has a role in every partner, and signs them in.
func SignIn(t testing.TB, shop *apitest.Client, role admin.Role) *Admin {
	t.Helper()
	return signIn(t, shop, admin.Access{Role: role})
}

// SignInStaff is SignIn for one of the partner's own staff.
func SignInStaff(t testing.TB, shop *apitest.Client, role admin.Role) *Admin {
	t.Helper()
	return signIn(t, shop, admin.Access{Role: role, PartnerID: &shop.Partner().ID})
}

// Nobody is a visitor with no session.
func Nobody(t testing.TB, shop *apitest.Client) *Admin {
	return &Admin{Client: shop.In(t).Anonymous().WithHeader("Idempotency-Key", ""), t: t}
}

func signIn(t testing.TB, shop *apitest.Client, access admin.Access) *Admin {
	t.Helper()
	added, link, err := shop.Server.Admins.Add(t.Context(), string(access.Role)+"-"+secret.Token()[:6]+"@example.com", access)
	if err != nil {
		t.Fatal(err)
	}
	a := Nobody(t, shop)
	a.Admin = added
	a.Open(admin.LinkURL("", link)).Form("password", Password, "again", Password).Post().Want(http.StatusSeeOther)
	return a
}

// URL is the whole address of a path.
func (a *Admin) URL(path string) string {
	switch path = strings.TrimPrefix(path, a.Client.Server.URL); {
	case strings.HasPrefix(path, "/"):
		return a.Client.Server.URL + path
	case path == ".":
		path = ""
	}
	return a.Client.Server.URL + "/console/p/" + a.Client.Name + "/" + path
}

// Open gets a page, following redirects and waiting out any progress page.
func (a *Admin) Open(path string) *Page {
	a.t.Helper()
	return a.follow(a.URL(path), a.Client.Get(a.URL(path)))
}

func (a *Admin) follow(address string, response *apitest.Response) *Page {
	a.t.Helper()
	a.keepCookie(response)
	switch {
	case response.Status == http.StatusSeeOther:
		return a.Open(response.Header.Get("Location"))
	case response.Header.Get("Refresh") != "":
		time.Sleep(50 * time.Millisecond)
		return a.Open(address)
	}
	return newPage(a, address, response)
}

func (a *Admin) keepCookie(response *apitest.Response) {
	if cookie, err := http.ParseSetCookie(response.Header.Get("Set-Cookie")); err == nil && cookie.Name == console.CookieName {
		a.Client = a.Client.WithHeader("Cookie", cookie.Name+"="+cookie.Value)
	}
}

// Browser opens a browser in which the admin has signed in, at a path.
func (a *Admin) Browser(path string) context.Context {
	a.t.Helper()
	ctx := browser.Open(a.t)
	browser.Visit(ctx, a.t, a.URL(path))
	browser.Fill(ctx, a.t, "[name=email]", a.Email)
	browser.Fill(ctx, a.t, "[name=password]", Password)
	if status := browser.Follow(ctx, a.t, "form button"); status != http.StatusOK {
		a.t.Fatalf("signing in led to status %d: %s", status, browser.Text(ctx, a.t, "main"))
	}
	return ctx
}
