package api_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jmoiron/sqlx"
	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"potluck/platform/config"
	"potluck/platform/database"
	"potluck/platform/events"
	"potluck/platform/testing/apitest"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Error(err)
	}
}

func publish(t *testing.T, shop *apitest.Client, eventType string) {
	event := events.New(shop.Partner(), eventType, map[string]string{"note": "<a> & é"})
	must(t, database.Transact(t.Context(), shop.Server.DB, func(tx *sqlx.Tx) error { return events.Publish(t.Context(), tx, event) }))
}

func TestEventThatCommitsLateIsNotSkipped(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	slow := shop.Server.DB.MustBegin()
	defer slow.Rollback()
	must(t, events.Publish(t.Context(), slow, events.New(shop.Partner(), "test.slow", struct{}{})))
	publish(t, shop, "test.quick")
	last := shop.Get("/platform/v1/events").Want(200).Has("events.#.type", `["test.quick"]`).Field("events.0.id")
	must(t, slow.Commit())
	shop.Get("/platform/v1/events?after="+last).Want(200).Has("events.#.type", `["test.slow"]`, "events.0.timestamp", "2030-03-04T12:00:00Z")
	suite.Partner(t).Get("/platform/v1/events?after="+last).Want(400, "there is no event")
}

func TestReaderSeesEveryEventOnceAmongConcurrentWriters(t *testing.T) {
	t.Parallel()
	const writers, each = 6, 20
	shop := suite.Partner(t)
	var writing sync.WaitGroup
	defer writing.Wait()
	for range writers {
		writing.Go(func() {
			for range each {
				publish(t, shop, "test.busy")
			}
		})
	}
	seen, after := map[string]bool{}, ""
	apitest.Eventually(t, "every event has been read", func() bool {
		for _, id := range shop.Get("/platform/v1/events?limit=7&after=" + after).Want(200).JSON("events.#.id").Array() {
			if after = id.Str; seen[after] {
				t.Fatalf("event %s came twice", after)
			}
			seen[after] = true
		}
		return len(seen) == writers*each
	})
}

// receiver is a partner's server. It keeps what passes the standard's own check.
type receiver struct {
	url      string
	status   atomic.Int64
	verified chan string
}

func subscribe(t *testing.T, shop *apitest.Client, types string) *receiver {
	r := &receiver{verified: make(chan string, 10)}
	r.status.Store(204)
	var verifier atomic.Pointer[standard.Webhook]
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		body, _ := io.ReadAll(request.Body)
		must(t, verifier.Load().Verify(body, request.Header))
		if w.WriteHeader(int(r.status.Load())); r.status.Load() == 204 {
			r.verified <- string(body)
		}
	}))
	t.Cleanup(site.Close)
	added := shop.Post("/platform/v1/webhooks", `{"url": "`+site.URL+`/in", "types": [`+types+`]}`).Want(201)
	webhook, err := standard.NewWebhook(added.Field("secret"))
	must(t, err)
	verifier.Store(webhook)
	r.url = "/platform/v1/webhooks/" + added.Field("id")
	t.Cleanup(func() { shop.Send("DELETE", r.url, "").Want(204) })
	return r
}

func (r *receiver) await(t *testing.T, shop *apitest.Client, path, want string) *apitest.Response {
	t.Helper()
	var log *apitest.Response
	apitest.Eventually(t, path+" is "+want, func() bool {
		log = shop.Get(r.url + "/deliveries").Want(200)
		return log.JSON(path).String() == want
	})
	return log
}

func TestWebhookGetsItsTypesFromItsCreationOnAndSigned(t *testing.T) {
	t.Parallel()
	shop, rival := suite.Partner(t), suite.Partner(t)
	publish(t, shop, "test.before")
	r := subscribe(t, shop, `"test."`)
	publish(t, rival, "test.theirs")
	publish(t, shop, "other.kind")
	publish(t, shop, "test.wanted")
	r.await(t, shop, "deliveries.#.status", `["delivered"]`).Has("deliveries.0.type", "test.wanted")
	if got, want := <-r.verified, shop.Get("/platform/v1/events").Field("events.2"); got != want {
		t.Errorf("the webhook got %s, but the stream has %s", got, want)
	}
	if listed := shop.Get("/platform/v1/webhooks").Want(200).Has("webhooks.#", "1"); listed.JSON("webhooks.0.secret").Exists() {
		t.Error("the list shows the secret")
	}
	rival.Get(r.url + "/deliveries").Want(404)
	rival.Send("DELETE", r.url, "").Want(404)
}

func TestDeliveryIsRetriedForThreeDaysAndCanBeResent(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	r := subscribe(t, shop, "")
	r.status.Store(500)
	publish(t, shop, "test.wanted")
	event := r.await(t, shop, "deliveries.0.attempts.0.status", "500").Field("deliveries.0.event_id")
	age := func(interval string) {
		shop.Server.DB.MustExec(`UPDATE platform.deliveries SET started_at = now() - $2::interval, next_at = now() WHERE event_id = $1`, event, interval)
	}
	age("71 hours")
	apitest.Eventually(t, "the next attempt is six hours off", func() bool {
		var off bool
		must(t, shop.Server.DB.Get(&off, `
			SELECT next_at - now() BETWEEN '5 hours' AND '6 hours' FROM platform.deliveries WHERE event_id = $1`, event))
		return off
	})
	age("72 hours")
	r.await(t, shop, "deliveries.0.status", "failed").Has("deliveries.0.next_attempt_at", "null")

	r.status.Store(204)
	suite.Partner(t).Post(r.url+"/deliveries/"+event+"/resend", "").Want(404)
	shop.Post(r.url+"/deliveries/"+event+"/resend", "").Want(202).Has("status", "pending")
	r.await(t, shop, "deliveries.0.status", "delivered")
}

func TestSlowReceiverDelaysNoOther(t *testing.T) {
	t.Parallel()
	shop, called, release := suite.Partner(t), make(chan struct{}, 10), make(chan struct{})
	slow := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
		called <- struct{}{}
		<-release
	}))
	defer slow.Close()
	defer close(release)
	stuck := shop.Post("/platform/v1/webhooks", `{"url": "`+slow.URL+`"}`).Want(201).Field("id")
	publish(t, shop, "test.first")
	<-called
	r := subscribe(t, shop, "")
	publish(t, shop, "test.second")
	r.await(t, shop, "deliveries.0.status", "delivered")
	shop.Get("/platform/v1/webhooks/"+stuck+"/deliveries").Has("deliveries.#.attempts", "[[]]")
	shop.Send("DELETE", "/platform/v1/webhooks/"+stuck, "").Want(204)
}

func TestWebhookURLIsCheckedAndTheirNumberBounded(t *testing.T) {
	t.Parallel()
	shop := suite.Own(t, func(c *config.Config) { c.AllowOutbound = nil }).Partner(t)
	for body, cause := range map[string]string{`{}`: "is required", `{"url": "ftp://shop.example"}`: "http", `{"url": "` + shop.Server.URL + `"}`: "--allow-outbound"} {
		shop.Post("/platform/v1/webhooks", body).Want(400, cause).Has("field", "url")
	}
	statuses := apitest.Race(22, func(int) *apitest.Response {
		return shop.Post("/platform/v1/webhooks", `{"url": "https://shop.example/in"}`)
	})
	if statuses[201] != 20 || statuses[409] != 2 {
		t.Errorf("statuses are %v", statuses)
	}
}
