package main

import (
	"encoding/base64"
	"os"
	"path"
	"strings"

	"github.com/jmoiron/sqlx"

	"potluck/platform/secret"
	"potluck/platform/testing/apitest"
)

// useSecrets sends every kind of secret by every way it travels, rightly and wrongly, and returns them.
func useSecrets(potluck installation, c caller, banner answer, db *sqlx.DB) []string {
	const password, wrongPassword, wrongKey = "marmalade-on-rye-4471", "marmalade-on-toast-9920", "a-mistyped-key-5521"
	t, public := c.t, c.anonymous()
	welcome := strings.TrimSpace(potluck.run("admin", "add", "owner@example.com"))
	public.call("POST", welcome, "password="+password+"&again="+password, 303)
	public.call("POST", "/console/sign-in", "email=owner@example.com&password="+password, 303)
	public.call("POST", "/console/sign-in", "email=owner@example.com&password="+wrongPassword, 401)

	code := issueCard(c, "20")
	c.call("POST", "/api/accounts/"+code+"/redemptions/", `{"amount": "21"}`, 403)
	c.call("POST", "/api/accounts/"+code+"/redemptions/", `{"amount": `, 400)
	c.call("POST", "/api/accounts/imports", "code,balance\n"+code+",1\n"+code+",2\n", 400)
	c.call("DELETE", "/api/accounts/"+code, "", 405)
	c.call("GET", "/api/accounts/?q="+code, "", 200)
	public.call("GET", "/mistyped/"+code+"?ApiKey="+c.key, "", 404)
	payURL := contribute(c, createGoal(c, ""), "5", "")
	c.pay(payURL, "outcome=approve")
	for _, target := range []string{"/api/Savings", "/api/plans", "/api/v1/people", "/api/v1.1/purchases", "/platform/v1/events"} {
		caller{t, c.base, c.name, wrongKey}.call("GET", target, "", 401)
	}
	public.call("GET", "/api/v1/people?osdi-api-token="+c.key, "", 200)
	public.call("POST", "/api/v1.1/purchases", "api_key="+c.key, 400)

	// A failure is logged at length, so one is caused with the code and the key in its URL.
	db.MustExec(`ALTER TABLE giftcard.cards RENAME TO misplaced`)
	defer db.MustExec(`ALTER TABLE giftcard.misplaced RENAME TO cards`)
	c.call("GET", "/api/accounts/"+code+"?ApiKey="+c.key, "", 500)

	serverKey, err := os.ReadFile(secret.Path(potluck.DataDir()))
	must(t, err)
	return []string{
		c.key, base64.StdEncoding.EncodeToString([]byte(c.name + ":" + c.key)), wrongKey, password, wrongPassword, code,
		path.Base(payURL), path.Base(welcome), banner.find(`/welcome/(\w+)`), strings.TrimSpace(string(serverKey)),
	}
}

func wantNone(c caller, db *sqlx.DB, secrets []string, log func() string, metricsURL string) {
	t, requests := c.t, ""
	apitest.Eventually(t, "the last request is in both logs", func() bool {
		must(t, db.Get(&requests, `SELECT coalesce(json_agg(r)::text, '') FROM console.requests r`))
		return strings.Contains(log(), `"status":500`) && strings.Contains(requests, `"status":500`)
	})
	c.anonymous().call("GET", "/metrics", "", 404)
	c.anonymous().call("BREW", "/api/accounts/", "", 405)
	metrics := caller{t: t, base: strings.TrimSuffix(metricsURL, "/metrics")}.call("GET", "/metrics", "", 200,
		`potluck_http_request_duration_seconds_count{method="GET",route="/api/accounts/:code",status="500"} 1`,
		`{method="other",route="",status="405"} 1`, "potluck_database_up 1", "potluck_seal_backlog_seconds", "go_goroutines")
	for name, text := range map[string]string{"log": log(), "metrics": metrics.body, "console's request log": requests} {
		for _, secret := range secrets {
			if at := strings.Index(strings.ToLower(text), strings.ToLower(secret)); at >= 0 {
				t.Errorf("the secret %q is in the %s: %s", secret, name, text[max(0, at-200):at+len(secret)])
			}
		}
	}
}
