package main

import (
	"io"
	"strings"
	"testing"

	"potluck/platform/testing/apitest"
	"potluck/platform/testing/testdb"
)

// addLongList gives the shop a list that no socket's buffers can hold.
func addLongList(t *testing.T, address string) {
	connectTo(t, address).MustExec(`UPDATE subscription.clients SET name = repeat('n', 100000)`)
}

func TestSlowClientsAreCutOff(t *testing.T) {
	t.Parallel()
	address := testdb.URL(t)
	c := serveShop(t, address, "--client-timeout", "2s")
	c.call("POST", "/api/clients/jsonArray", clientsNamed("a", 150), 200)
	addLongList(t, address)
	silent, sender, reader := c.dial(), c.begin("POST", "/api/clients", 100), c.begin("GET", "/api/clients", 0)
	_, err := io.WriteString(silent, "GET /healthz HTTP/1.1\r\nHost: pot")
	must(t, err)
	if status := statusOn(t, reader); status != 200 {
		t.Fatalf("the list gave %d", status)
	}
	if _, err := io.ReadAll(silent); err != nil {
		t.Errorf("a client that never finished its head was kept: %v", err)
	}
	if status := statusOn(t, sender); status != 400 {
		t.Errorf("a body that never came gave %d", status)
	}
	db := connectTo(t, address)
	apitest.Eventually(t, "the stalled list has given up its query", func() bool {
		var stalled int
		must(t, db.Get(&stalled, `SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'ClientWrite'`))
		return stalled == 0
	})
	if rest, _ := io.ReadAll(reader); strings.HasSuffix(string(rest), "0\r\n\r\n") {
		t.Error("the list was sent whole, or was ended as if it were")
	}
}

func TestOverloadIsShedAndSlowReadersLeaveRoom(t *testing.T) {
	t.Parallel()
	address := testdb.URL(t)
	c := serveShop(t, address, "--database-connections", "4", "--database-wait", "2s")
	c.call("POST", "/api/clients/jsonArray", clientsNamed("a", 150), 200)
	addLongList(t, address)
	slow := c.begin("GET", "/api/clients", 0)
	if status := statusOn(t, slow); status != 200 {
		t.Fatalf("the list gave %d", status)
	}
	for range 5 {
		c.wantShed("GET", "/api/clients", "")
	}
	c.call("GET", "/api/clients?limit=1", "", 200)
	spendAGiftCard(c)
	must(t, slow.Close())
	apitest.Eventually(t, "the list can be had whole", func() bool {
		request, _ := c.request("GET", "/api/clients", "")
		status, body, _ := send(request)
		return status == 200 && strings.Count(body, `"name"`) == 150
	})

	// Requests that wait for a lock take every connection, and the rest must not wait with them.
	blocker := connectTo(t, address).MustBegin()
	defer blocker.Rollback()
	blocker.MustExec(`LOCK subscription.plans`)
	statuses := make(chan int, 12)
	for range cap(statuses) {
		go func() {
			request, _ := c.request("GET", "/api/plans", "")
			status, _, _ := send(request)
			statuses <- status
		}()
	}
	for range cap(statuses) - 4 {
		if status := <-statuses; status != 503 {
			t.Errorf("a request with no connection gave %d", status)
		}
	}
	must(t, blocker.Rollback())
	for range 4 {
		<-statuses
	}
	c.call("GET", "/api/plans", "", 200)
}
