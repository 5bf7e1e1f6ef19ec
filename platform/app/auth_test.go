package app_test

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"time"

	"potluck/platform/auth"
	"potluck/platform/config"
	"potluck/platform/partner"
	"potluck/platform/testing/apitest"
)

func addKey(t *testing.T, shop *apitest.Client, draft auth.Draft) (*apitest.Client, auth.Key) {
	t.Helper()
	key, secret, err := shop.Server.Keys.Add(t.Context(), shop.Server.DB, shop.Partner(), draft)
	must(t, err)
	return shop.WithKey(secret), key
}

func TestOneKeyWorksInEveryStyleAndReachesNoLog(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	for path, credential := range map[string]apitest.Credential{
		"/notes": apitest.Bearer, "/notes/basic": apitest.Basic, "/notes/query": apitest.InQuery("apikey"),
		"/notes/header": apitest.InHeader("Token"), "/notes/header/": apitest.InQuery("token"), "/notes/parameter": apitest.InQuery("api_key"),
	} {
		shop.Using(credential).Post(path, "text=hi").Want(201).Has("Partner", shop.Name)
		shop.Using(credential).WithKey(shop.Key+"x").Post(path, "text=hi").Want(401, "note failed")
		shop.Anonymous().Post(path, "text=hi").Want(401, "A key is required")
	}
	shop.Anonymous().Post("/notes/parameter", "text=hi&api_key="+shop.Key).Want(201)
	suite.Partner(t).WithKey(shop.Key).Using(apitest.Basic).Post("/notes/basic", "text=hi").Want(401)
	if logged := fmt.Sprint(shop.Server.Logs.All()); strings.Contains(logged, shop.Key) || !strings.Contains(logged, shop.Name) {
		t.Error("the log has the key, or lacks the partner")
	}
}

func TestKeyOpensOnlyItsScopesFromItsNetworks(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	scoped, _ := addKey(t, shop, auth.Draft{Scopes: []string{"Notes"}})
	scoped.Post("/notes", "text=hi").Want(201)
	scoped.Get("/platform/v1/events").Want(403, "does not open the platform API")

	office, _ := addKey(t, shop, auth.Draft{AllowedFrom: []netip.Prefix{netip.MustParsePrefix("192.0.2.0/24")}})
	office.WithHeader("X-Forwarded-For", "192.0.2.7").Post("/notes", "text=hi").Want(403, "127.0.0.1")
	local, _ := addKey(t, shop, auth.Draft{AllowedFrom: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}, Secret: "an-imported-" + shop.Name})
	local.Post("/notes", "text=hi").Want(201)
}

func TestTrustedProxyNamesTheCaller(t *testing.T) {
	t.Parallel()
	shop := suite.Own(t, func(c *config.Config) { c.TrustedProxies = []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")} }).Partner(t)
	office, _ := addKey(t, shop, auth.Draft{AllowedFrom: []netip.Prefix{netip.MustParsePrefix("192.0.2.0/24")}})
	office.WithHeader("X-Forwarded-For", "192.0.2.7").Post("/notes", "text=hi").Want(201)
	office.WithHeader("X-Forwarded-For", "192.0.2.7, 198.51.100.1").Post("/notes", "text=hi").Want(403, "198.51.100.1")
}

func TestRevokedKeyStopsAndAnOverlappingOneGoesOn(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	revoked, revokedKey := addKey(t, shop, auth.Draft{})
	overlapping, overlappingKey := addKey(t, shop, auth.Draft{})
	revoked.Post("/notes", "text=hi").Want(201)
	for id, overlap := range map[string]time.Duration{revokedKey.ID: 0, overlappingKey.ID: time.Hour} {
		_, err := shop.Server.Keys.Revoke(t.Context(), shop.Partner(), id, overlap)
		must(t, err)
	}
	time.Sleep(partner.CacheLifetime)
	revoked.Post("/notes", "text=hi").Want(401)
	overlapping.Post("/notes", "text=hi").Want(201)
}

func TestWrongKeysAndBusyKeysAreThrottled(t *testing.T) {
	t.Parallel()
	server := suite.Own(t, func(c *config.Config) { c.Limits.FailuresPerMinute, c.Limits.KeyRequestsPerSecond = 2, 1 })
	shop := server.Partner(t)
	imported, _ := addKey(t, shop, auth.Draft{Secret: "guessable"})
	shop.WithKey("first guess").Post("/notes", "text=hi").Want(401)
	shop.WithKey("second guess").Post("/notes", "text=hi").Want(401)
	if imported.Post("/notes", "text=hi").Want(429, "note failed").Header.Get("Retry-After") != "30" {
		t.Error("the refusal does not say how long to wait")
	}
	statuses := apitest.Race(10, func(int) *apitest.Response { return shop.Post("/notes", "text=hi") })
	if statuses[201] == 0 || statuses[429] == 0 {
		t.Errorf("a generated key got %v", statuses)
	}
}

func TestSettingsChangeAllOrNoneAndSecretsAreEncrypted(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	generated := hookSecret.Of(shop.Partner())
	for _, changes := range []map[string]string{{"notes.secret": "chosen", "timezone": "Mars/Olympus"}, {"notes.secret": "chosen", "notes.colour": "red"}} {
		if _, err := shop.Server.Partners.Configure(t.Context(), shop.Partner().ID, changes); err == nil {
			t.Errorf("%v was accepted", changes)
		}
	}
	var stored string
	must(t, shop.Server.DB.Get(&stored, `SELECT settings::text FROM platform.partners WHERE name = $1`, shop.Name))
	if generated == "" || hookSecret.Of(shop.Partner()) != generated || strings.Contains(stored, generated) {
		t.Errorf("the secret %q is now %q, stored as %s", generated, hookSecret.Of(shop.Partner()), stored)
	}
}
