package webtest_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"potluck/platform/partner"
	"potluck/platform/testing/apitest"
	"potluck/platform/testing/consoletest"
	"potluck/web/kit"
)

func TestKeysAreCreatedRotatedAndRevoked(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	opens := func(key string, status int) {
		t.Helper()
		apitest.Eventually(t, "the key's change", func() bool { return shop.WithKey(key).Get("/api/accounts/").Status == status })
	}
	page := consoletest.SignInStaff(t, shop, kit.Owner).Open("keys/add").Submit("label", "Till", "opens_platform", "")
	first := page.Copyable("Secret")
	opens(first, 200)
	page = page.Click("Rotate").Submit("overlap", "0s").Lacks(first)
	second := page.Copyable("Secret")
	opens(first, 401)
	opens(second, 200)
	if status := shop.WithKey(second).Platform().Get("/platform/v1/clock").Status; status == 200 {
		t.Error("the new key opens more than the old one did")
	}
	page.Click("Revoke").Submit().Shows("is revoked").Lacks(second)
	opens(second, 401)
}

func TestSettingsModulesAndTheClockAreChanged(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	owner := consoletest.SignIn(t, shop, kit.Owner)
	owner.Open("settings/groups/giftcard").Submit("giftcard.currency", "euros").Want(400).Submit("giftcard.currency", "EUR").Shows("Changed giftcard.currency")
	shop.Get(issueCard(shop)).Want(200)
	owner.Open("ledger/trial-balance").Shows("€80.00")
	owner.Open("settings/clock").Submit("now", "2030-05-01T09:30").Shows("1 May 2030, 09:30")
	if now := shop.Partner().Now(); !now.Equal(time.Date(2030, time.May, 1, 9, 30, 0, 0, time.UTC)) {
		t.Errorf("the clock stands at %v", now)
	}
	owner.Open("settings/modules").Submit("giftcard", "").Shows("Gift cards Off")
	owner.Open("giftcard/cards").Want(404)
}

func TestAProvidersSecretIsKeptAndNeverShown(t *testing.T) {
	t.Parallel()
	const key = "sk_live_kept0from0view"
	shop := suite.Shared(t).Add(t, partner.Draft{})
	owner := consoletest.SignIn(t, shop, kit.Owner)
	owner.Open("settings/providers/groups/stripe").Submit("stripe.secret_key", key, "reason", "Going live").Shows("Changed stripe.secret_key").Lacks(key)
	owner.Open("settings/providers/groups/stripe").Lacks(key).Submit("reason", "Looking").Shows("Nothing was changed")
	log := owner.Open("audit")
	for _, link := range log.Links() {
		if strings.Contains(link, shop.Name+"/audit") {
			owner.Open(link).Lacks(key)
		}
	}
}

func TestAFailedRequestIsFoundByItsIdWithoutItsSecrets(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	card, viewer := issueCard(shop), consoletest.SignIn(t, shop, kit.Viewer)
	id := shop.Post(card+"redemptions/", `{"amount": "hush-hush"}`).Want(400).Header.Get("X-Request-Id")
	apitest.Eventually(t, "the request's entry", func() bool { return len(viewer.Open("requests?id="+id).Rows()) == 1 })
	viewer.Open("search?q="+id).Shows("API request", "amount")
	viewer.Open("requests").Shows("400", "201").Lacks("hush-hush", strings.Split(card, "/")[3], shop.Key)
}

func TestFailingHooksNeedAttentionAndLeadToTheirRemedies(t *testing.T) {
	t.Parallel()
	var mended atomic.Bool
	merchant := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		if !mended.Load() {
			w.WriteHeader(http.StatusBadGateway)
		}
	}))
	defer merchant.Close()
	shop := suite.Partner(t, "grouppurchase.push_url="+merchant.URL)
	owner := consoletest.SignIn(t, shop, kit.Owner)
	owner.Open("webhooks/add").Submit("url", merchant.URL+"/in?token=hush-hush", "types", "giftcard.").Lacks("hush-hush").Copyable("Signing secret")
	issueCard(shop)
	addPurchase(shop.Using(apitest.InQuery("api_key")), "Cabin")
	var home *consoletest.Page
	apitest.Eventually(t, "both failures", func() bool {
		time.Sleep(200 * time.Millisecond)
		home = owner.Open(".")
		return strings.Contains(home.Text(), "A webhook is failing") && strings.Contains(home.Text(), "push hook is failing")
	})
	home.Click("Check its URL").Shows("Push URL", merchant.URL)
	resend := home.Click("See why").Shows("HTTP 502").Click("Resend")
	mended.Store(true)
	hook := resend.Submit().URL
	apitest.Eventually(t, "the delivery", func() bool { return len(owner.Open(hook+"&status=delivered").Rows()) == 1 })

	shop.Wait(6 * 24 * time.Hour)
	owner.Open(".").Shows("A hold of $350.00 lapses").Click("Review").Shows("Cabin", "Collect the funds", "Forming")
}

func TestEveryAPIHasItsReference(t *testing.T) {
	t.Parallel()
	visitor := suite.Partner(t).Anonymous()
	for _, module := range visitor.Server.Modules {
		visitor.Get("/docs/").Want(200, `href="/docs/`+module.Name+`"`)
		visitor.Get("/docs/"+module.Name).Want(200, `data-url="/docs/`+module.Name+`.yaml"`)
		visitor.Get("/docs/"+module.Name+".yaml").Want(200, "openapi:")
	}
}
