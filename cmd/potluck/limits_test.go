package main

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"potluck/platform/partner"
	"potluck/platform/testing/testdb"
)

func serveShop(t *testing.T, address string, flags ...string) caller {
	potluck := installed(t, "POTLUCK_DATABASE_URL="+address)
	key := potluck.addPartner(connectTo(t, address), partner.Draft{Name: "shop", Sandbox: true})
	return caller{t, potluck.serve(flags...).URL, "shop", key}
}

// begin sends a request's head, which announces a body of some length, and no more.
func (c caller) begin(method, target string, length int) net.Conn {
	request, err := c.request(method, target, "")
	must(c.t, err)
	connection := c.dial()
	head := &strings.Builder{}
	must(c.t, request.Header.Write(head))
	_, err = fmt.Fprintf(connection, "%s %s HTTP/1.1\r\nHost: potluck\r\nContent-Length: %d\r\n%s\r\n", method, request.URL.RequestURI(), length, head)
	must(c.t, err)
	return connection
}

func (c caller) dial() net.Conn {
	connection, err := net.Dial("tcp", strings.TrimPrefix(c.base, "http://"))
	must(c.t, err)
	must(c.t, connection.SetDeadline(time.Now().Add(time.Minute)))
	c.t.Cleanup(func() { _ = connection.Close() })
	return connection
}

// statusOn reads the head of an answer, and leaves its body unread.
func statusOn(t *testing.T, connection net.Conn) int {
	response, err := http.ReadResponse(bufio.NewReader(connection), nil) //nolint:bodyclose // Closing would read it.
	must(t, err)
	return response.StatusCode
}

func nested(depth int) string {
	return `{"title": "Deep", "x": ` + strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1) + "}"
}

func clientsNamed(prefix string, count int) string {
	clients := make([]string, count)
	for n := range clients {
		clients[n] = fmt.Sprintf(`{"externalId": {"externalId": "%s%d"}}`, prefix, n)
	}
	return "[" + strings.Join(clients, ",") + "]"
}

func padded(body string, length int) string { return body + strings.Repeat(" ", length-len(body)) }

const cardOf = `{"start_date": "2020-01-01T09:00:00Z", "end_date": "2099-01-01T09:00:00Z", "account_type": "Gift cards", "amount": %q, "count": %d}`

func TestDefaultLimitsHoldAtTheirEdges(t *testing.T) {
	t.Parallel()
	c := serveShop(t, testdb.URL(t))
	for target, limit := range map[string]int{
		"/api/Savings": 1 << 20, "/api/accounts/": 1 << 20, "/api/v1/people": 1 << 20, "/api/clients": 1 << 20, "/api/v1.1/purchases": 1 << 20,
		"/platform/v1/webhooks": 1 << 20, "/console/sign-in": 1 << 20, "/api/clients/jsonArray": 32 << 20, "/api/accounts/imports": 32 << 20,
	} {
		if status := statusOn(t, c.begin("POST", target, limit+1)); status != 413 {
			t.Errorf("%s gave %d before the first byte of a body that is too large", target, status)
		}
	}
	c.call("POST", "/api/v1/fundraising_pages", padded(nested(32), 1<<20), 200)
	c.call("POST", "/api/v1/fundraising_pages", nested(33), 400, "32")
	c.call("POST", "/api/Savings", strings.Repeat("<SavingGoal>", 33)+strings.Repeat("</SavingGoal>", 33), 400, "32")
	c.call("POST", "/api/v1.1/purchases", "a"+strings.Repeat("[a]", 33)+"=1", 400, "32")
	c.call("POST", "/api/Savings", `<!DOCTYPE a [<!ENTITY b "c">]><SavingGoal><Name>&b;</Name></SavingGoal>`, 400, "ntit")

	c.call("POST", "/api/clients/jsonArray", padded(clientsNamed("a", 2), 2<<20), 200)
	c.call("POST", "/api/clients/jsonArray", "["+strings.Repeat("0,", 50_000)+"0]", 400, "50000")
	c.call("POST", "/api/accounts/batches", fmt.Sprintf(cardOf, "1", 50_001), 400, "50000")
	c.call("POST", "/api/accounts/", fmt.Sprintf(cardOf, "10000000000000.00", 1), 201)
	c.call("POST", "/api/accounts/", fmt.Sprintf(cardOf, "10000000000000.01", 1), 400, "amount")

	page := createPage(c)
	wantThrottled(c.anonymous(), 60, "POST", page+"/record_donation_helper", "{}")
	wantThrottled(caller{t, c.base, "shop", "guess"}, 30, "GET", "/api/plans", "")
	for range 100 {
		c.call("GET", "/api/plans", "", 200)
	}
}

// wantThrottled allows for the tries that are earned back while it runs.
func wantThrottled(c caller, allowed int, method, target, body string) {
	c.t.Helper()
	for try := range 2*allowed + 5 {
		request, err := c.request(method, target, body)
		must(c.t, err)
		response, err := direct.RoundTrip(request)
		must(c.t, err)
		must(c.t, response.Body.Close())
		if response.StatusCode == 429 && try >= allowed && response.Header.Get("Retry-After") != "" {
			return
		} else if response.StatusCode == 429 {
			break
		}
	}
	c.t.Errorf("%s %s was not throttled after %d tries, with a Retry-After", method, target, allowed)
}

func TestEveryLimitCanBeSet(t *testing.T) {
	longFormOnly(t)
	t.Parallel()
	address := testdb.URL(t)
	c := serveShop(t, address, "--max-body-bytes", "1000", "--max-batch-bytes", "2000", "--max-batch-items", "3", "--max-nesting", "5",
		"--max-amount", "5000", "--failures-per-minute", "2", "--public-posts-per-minute", "2")
	c.call("POST", "/api/v1/fundraising_pages", padded(nested(5), 1000), 200)
	c.call("POST", "/api/v1/fundraising_pages", padded(nested(5), 1001), 413, "1000 bytes")
	c.call("POST", "/api/v1/fundraising_pages", nested(6), 400, "5")
	c.call("POST", "/api/clients/jsonArray", padded(clientsNamed("a", 3), 2000), 200)
	c.call("POST", "/api/clients/jsonArray", padded(clientsNamed("b", 3), 2001), 413, "2000 bytes")
	c.call("POST", "/api/clients/jsonArray", clientsNamed("c", 4), 400, "3")
	c.call("POST", "/api/accounts/batches", fmt.Sprintf(cardOf, "50.00", 3), 201)
	c.call("POST", "/api/accounts/batches", fmt.Sprintf(cardOf, "1", 4), 400, "3")
	c.call("POST", "/api/accounts/imports", "code,balance\nAAAABBBB1,1\nAAAABBBB2,1\nAAAABBBB3,1\nAAAABBBB4,1\n", 413, "3")

	chunked, err := c.request("POST", "/api/clients", padded("{}", 1001))
	must(t, err)
	chunked.ContentLength = -1
	if status, _, err := send(chunked); status != 413 {
		t.Errorf("a body of unannounced length gave %d, %v", status, err)
	}

	page, goal := createPage(c), createGoal(c, "")
	for target, body := range map[string]string{
		"/api/accounts/":                 fmt.Sprintf(cardOf, "50.01", 1),
		goal + "/Contributions":          `<Contribution><Amount>50.01</Amount><ProviderName>PayPal</ProviderName></Contribution>`,
		page + "/record_donation_helper": `{"amount": 50.01, "currency": "USD", "person": {"email_addresses": [{"address": "mei@example.com"}]}}`,
		"/api/v1.1/purchases":            "purchase_name=Cabin&purchase_cost=50.01&min_people=2&purchase_id=7",
		"/api/plans":                     `{"amount": 5001, "currency": "USD", "planInterval": "P1M", "state": "ACTIVE", "name": "A", "externalId": {"externalId": "a"}}`,
	} {
		request, err := c.request("POST", target, body)
		must(t, err)
		if status, content, _ := send(request); status/100 != 4 || !regexp.MustCompile(`limit|0 to 5000`).MatchString(content) {
			t.Errorf("too large an amount at %s gave %d: %.300s", target, status, content)
		}
	}
	wantThrottled(c.anonymous(), 2, "POST", page+"/record_donation_helper", "{}")
	wantThrottled(c.anonymous(), 2, "POST", "/console/sign-in", "email=nobody@example.com&password=a-wrong-password")
	wantThrottled(caller{t, c.base, "shop", "guess"}, 2, "GET", "/api/plans", "")
}
