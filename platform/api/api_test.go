package api_test

import (
	"os"
	"testing"

	"potluck/platform/partner"
	"potluck/platform/testing/apitest"
)

var suite = &apitest.Suite{Credential: apitest.Bearer}

func TestMain(m *testing.M) { os.Exit(suite.Main(m)) }

func TestClockMovesForwardOnly(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	shop.Post("/platform/v1/clock/", `{"now": "2031-01-01T01:00:00+01:00"}`).Want(200).Has("now", "2031-01-01T00:00:00Z")
	shop.Post("/platform/v1/clock", `{"now": "2030-12-31T23:59:59Z"}`).Want(400, "only moves forward").Has("field", "now")
	shop.Post("/platform/v1/clock", `{"now": "2032-01-01"}`).Want(400, "needs a time and an offset")
	shop.Post("/platform/v1/clock", `{}`).Want(400, "now: is required")
	shop.Get("/platform/v1/clock").Want(200).Has("now", "2031-01-01T00:00:00Z")
	suite.Partner(t).Get("/platform/v1/clock").Want(200).Has("now", "2030-03-04T12:00:00Z")
}

func TestRetriedClockMoveGetsItsFirstAnswer(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	retrying := shop.WithHeader("Idempotency-Key", "new year")
	retrying.Post("/platform/v1/clock", `{"now": "2031-01-01T00:00:00Z"}`).Want(200)
	shop.Post("/platform/v1/clock", `{"now": "2032-01-01T00:00:00Z"}`).Want(200)
	retrying.Post("/platform/v1/clock", `{"now": "2031-01-01T00:00:00Z"}`).Want(200).Has("now", "2031-01-01T00:00:00Z")
	retrying.Post("/platform/v1/clock", `{"now": "2033-01-01T00:00:00Z"}`).Want(422)
	shop.Get("/platform/v1/clock").Want(200).Has("now", "2032-01-01T00:00:00Z")
}

func TestLivePartnerCannotMoveItsClock(t *testing.T) {
	t.Parallel()
	shop := suite.Shared(t).Add(t, partner.Draft{})
	shop.Post("/platform/v1/clock", `{"now": "2099-01-01T00:00:00Z"}`).Want(403, "Only a sandbox partner")
}

func TestFailuresAreProblemDocuments(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	for status, response := range map[int]*apitest.Response{
		400: shop.Get("/platform/v1/events?after=yesterday"),
		401: shop.Anonymous().Get("/platform/v1/events"),
		404: shop.Get("/platform/v1/nothing"),
		405: shop.Send("DELETE", "/platform/v1/events", ""),
	} {
		response.Want(status, `"type":"about:blank"`)
		if got := response.Header.Get("Content-Type"); got != "application/problem+json" || response.Header.Get("X-Request-Id") == "" {
			t.Errorf("%d: headers are %v", status, response.Header)
		}
	}
}
