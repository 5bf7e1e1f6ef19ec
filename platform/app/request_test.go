package app_test

import (
	"strings"
	"testing"

	"potluck/platform/config"
	"potluck/platform/testing/apitest"
)

func TestEveryFailureComesInTheModulesFormatWithARequestID(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	shop.ExpectFaults()
	for cause, want := range map[string]struct {
		response *apitest.Response
		status   int
	}{
		"nothing at this address": {shop.Get("/notes/unknown"), 404},
		"use POST":                {shop.Get("/notes/"), 405},
		"larger than the limit":   {shop.Post("/notes", "text="+strings.Repeat("a", 1<<20)), 413},
		"nested more than 32":     {shop.Post("/notes", strings.Repeat(`{"a":`, 33)+"1"+strings.Repeat("}", 33)), 400},
		"text: is given twice":    {shop.Post("/notes", `{"text": "a", "text": "b"}`), 400},
		"NUL":                     {shop.Post("/notes", `{"text": "\u0000"}`), 400},
		"percent sign":            {shop.Post("/notes", "text=100%"), 400},
		"path: is not UTF-8":      {shop.Get("/notes/%ff"), 400},
		"Idempotency-Key":         {shop.WithHeader("Idempotency-Key", strings.Repeat("k", 256)).Post("/notes", "text=hi"), 400},
		"wrong on our side":       {shop.Post("/notes", "text=panic"), 500},
	} {
		if want.response.Want(want.status, "note failed: ", cause).Header.Get("X-Request-Id") == "" {
			t.Errorf("%s: there is no request id", cause)
		}
	}
	if taken := shop.EventTypes(); len(taken) > 0 {
		t.Errorf("refused requests left %v", taken)
	}
}

func TestKeyIsSpentOnlyByAnEffectAndOnlyForItsPartner(t *testing.T) {
	t.Parallel()
	shop, other := suite.Partner(t).WithHeader("Idempotency-Key", "one"), suite.Partner(t).WithHeader("Idempotency-Key", "one")
	shop.Post("/notes", "text=").Want(400)
	statuses := apitest.Race(12, func(int) *apitest.Response { return shop.Post("/notes", "text=hi") })
	replay := shop.Post("/notes/", "text=hi").Want(201)
	shop.Post("/notes", "text=bye").Want(422, "different request")
	shop.Using(apitest.Basic).Post("/notes/basic", "text=hi").Want(422)
	other.Post("/notes", "text=bye").Want(201)
	taken := shop.Events()
	if statuses[201] != 12 || len(taken) != 1 || !strings.Contains(string(taken[0].Data), replay.Field("ID")) || replay.Header.Get("Idempotent-Replayed") != "true" {
		t.Errorf("statuses %v left %d notes; the replay was %v", statuses, len(taken), replay)
	}
}

func TestKeysAreForgottenAfterAWeek(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	old, young := shop.WithHeader("Idempotency-Key", "old"), shop.WithHeader("Idempotency-Key", "young")
	age := func() {
		shop.Server.DB.MustExec(`UPDATE platform.idempotency_keys SET created_at = created_at - interval '4 days' WHERE partner_id = $1`, shop.Partner().ID)
	}
	old.Post("/notes", "text=hi").Want(201)
	age()
	young.Post("/notes", "text=hi").Want(201)
	age()
	must(t, shop.Server.Idempotency.Forget(t.Context()))
	old.Post("/notes", "text=bye").Want(201)
	young.Post("/notes", "text=bye").Want(422)
}

func TestModuleCanBeSwitchedOff(t *testing.T) {
	t.Parallel()
	shop := suite.Own(t, func(c *config.Config) { c.Disable = []string{"notes"} }).Partner(t, "notes.secret=kept")
	shop.Post("/notes", "text=hi").Want(404)
	shop.Get("/platform/v1/events").Want(200)
	shop.Get("/docs/platform.yaml").Want(200, "openapi:")
	shop.Get("/healthz").Want(200)
	shop.Get("/readyz").Want(200)
}
