package payments_test

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	"potluck/platform/payments"
	"potluck/platform/testing/providertest"
)

const (
	paypalVariable = "POTLUCK_TEST_PAYPAL_OPENAPI"
	stripeVariable = "POTLUCK_TEST_STRIPE_MOCK"
)

// exercise makes every request that an adapter has.
func exercise(t *testing.T, name, payee string) *providertest.Fake {
	fake := connect(t, name)
	fake.Shop.Set("stripe.payout_account=acct_9")
	start := func(draft payments.Draft) providertest.Order { return providertest.Start(t, fake.Shop, draft) }
	sold, captured, voided, abandoned := start(payments.Draft{Payee: payee}), start(payments.Draft{HoldOnly: true}),
		start(payments.Draft{HoldOnly: true}), start(payments.Draft{})
	checkout := fake.Pay(sold.URL)
	checkout.RefundThere(100)
	checkout.RefundThere(100)
	fake.Pay(captured.URL)
	fake.Pay(voided.URL)
	fake.Open(abandoned.URL)
	for o, err := range map[providertest.Order]error{
		sold: sold.Refund(500), captured: captured.Capture(1250), voided: voided.Void(), abandoned: abandoned.Void(),
	} {
		must(t, err)
		o.Settle()
	}
	checkout.Notify(providertest.Refunded)
	_, err := sold.Server.Payments.CheckProviders(t.Context(), sold.Partner())
	must(t, err)
	if name == payments.Stripe {
		must(t, sold.Server.Payments.PayOut(t.Context(), sold.Partner(), name, sold.ID, checkout.Amount))
	}
	return fake
}

func TestStripeMockAcceptsEveryRequest(t *testing.T) {
	t.Parallel()
	address := startStripeMock(t)
	send := func(sent *http.Request, body string) (int, []byte) {
		request, err := http.NewRequest(sent.Method, "http://"+address+sent.URL.RequestURI(), strings.NewReader(body))
		must(t, err)
		request.Header = sent.Header.Clone()
		response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
		must(t, err)
		defer response.Body.Close()
		answer, err := io.ReadAll(response.Body)
		must(t, err)
		return response.StatusCode, answer
	}
	routes := map[string]bool{}
	exchanges := exercise(t, payments.Stripe, "acct_1").Exchanges("")
	for _, exchange := range exchanges {
		routes[exchange.Request.Pattern] = true
		if status, answer := send(exchange.Request, string(exchange.Body)); status != http.StatusOK {
			t.Errorf("%s %s gave %d: %s", exchange.Request.URL, exchange.Body, status, answer)
		}
	}
	if status, _ := send(exchanges[0].Request, string(exchanges[0].Body)+"&made_up=1"); status != http.StatusBadRequest || len(routes) != 11 {
		t.Errorf("a wrong request gave %d, and the routes tried are %v", status, routes)
	}
}

func startStripeMock(t *testing.T) (address string) {
	binary := os.Getenv(stripeVariable)
	if _, err := os.Stat(binary); err != nil && os.Getenv("CI") != "true" {
		t.Skip("stripe-mock is not installed; make test installs it and sets " + stripeVariable)
	}
	// Told nothing of HTTPS, stripe-mock would serve it on every interface. It gets a socket file
	// instead, which is removed so that nothing can reach it.
	command := exec.CommandContext(t.Context(), binary, "-http-addr", "127.0.0.1:0", "-https-unix", "unused")
	command.Dir = t.TempDir()
	output, err := command.StdoutPipe()
	must(t, err)
	must(t, command.Start())
	t.Cleanup(func() { _ = command.Wait() }) // The test's end kills it.
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if rest, found := strings.CutPrefix(lines.Text(), "Listening for HTTP at address: "); found {
			address = rest
		} else if strings.HasPrefix(lines.Text(), "Listening for HTTPS on Unix socket") {
			must(t, os.Remove(filepath.Join(command.Dir, "unused")))
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return address
		}
	}
	t.Fatal("stripe-mock did not start")
	return ""
}

func TestPayPalExchangesMatchItsOpenAPIFiles(t *testing.T) {
	t.Parallel()
	if os.Getenv(paypalVariable) == "" {
		t.Skip(paypalVariable + " names no folder")
	}
	exchanges := exercise(t, payments.PayPal, "somebody@example.com").Exchanges("")
	if checked := checkAgainstPayPal(t, exchanges); len(checked) != 9 {
		t.Errorf("the operations checked are %v", checked)
	}
	wrong := exchanges[1]
	wrong.Body = bytes.Replace(wrong.Body, []byte("PAY_NOW"), []byte("PAY_LATER"), 1)
	if _, err := validate(wrong); err == nil {
		t.Error("a wrong request passed")
	}
}

// checkAgainstPayPal follows every test at PayPal. The files do not cover tokens, disputes and payouts.
func checkAgainstPayPal(t *testing.T, exchanges []providertest.Exchange) (operations map[string]bool) {
	if os.Getenv(paypalVariable) == "" {
		return nil
	}
	operations = map[string]bool{}
	for _, exchange := range exchanges {
		operation, err := validate(exchange)
		if err != nil {
			t.Errorf("%s %s\n%s\n%.1500v", exchange.Request.Pattern, exchange.Body, exchange.Answer, err)
		}
		operations[operation] = true
	}
	delete(operations, "")
	return operations
}

var placeholder = regexp.MustCompile(`\{(\w+)\}`)

func validate(exchange providertest.Exchange) (operation string, err error) {
	routes, err := paypalRoutes()
	route := routes[placeholder.ReplaceAllString(exchange.Request.Pattern, "{}")]
	if route == nil {
		return "", err
	}
	ctx := context.Background()
	input := &openapi3filter.RequestValidationInput{
		Request: exchange.Request.Clone(ctx), Route: route, PathParams: map[string]string{},
		Options: &openapi3filter.Options{
			AuthenticationFunc: openapi3filter.NoopAuthenticationFunc, SkipSettingDefaults: true,
			ExcludeReadOnlyValidations: true, // An event goes back for verification with all its fields.
		},
	}
	input.Request.Body = io.NopCloser(bytes.NewReader(exchange.Body))
	if name := placeholder.FindStringSubmatch(route.Path); name != nil {
		input.PathParams[name[1]] = exchange.Request.PathValue("checkout") + exchange.Request.PathValue("id")
	}
	if err := openapi3filter.ValidateRequest(ctx, input); err != nil {
		return route.Operation.OperationID, err
	}
	return route.Operation.OperationID, openapi3filter.ValidateResponse(ctx, &openapi3filter.ResponseValidationInput{
		RequestValidationInput: input, Status: exchange.Status, Header: http.Header{"Content-Type": {"application/json"}},
		Body: io.NopCloser(bytes.NewReader(exchange.Answer)),
	})
}

var paypalRoutes = sync.OnceValues(func() (map[string]*routers.Route, error) {
	routes := map[string]*routers.Route{}
	for _, name := range []string{"checkout_orders_v2", "payments_payment_v2", "notifications_webhooks_v1"} {
		document, err := loadPayPal(filepath.Join(os.Getenv(paypalVariable), name+".json"))
		if err != nil {
			return nil, err
		}
		for path, item := range document.Paths.Map() {
			for method, operation := range item.Operations() {
				routes[method+" "+placeholder.ReplaceAllString(path, "{}")] = &routers.Route{
					Spec: document, Path: path, PathItem: item, Method: method, Operation: operation,
				}
			}
		}
	}
	return routes, nil
})

func loadPayPal(file string) (*openapi3.T, error) {
	content, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	var tree map[string]any
	if err := json.Unmarshal(content, &tree); err != nil {
		return nil, err
	}
	loosen("", tree)
	if content, err = json.Marshal(tree); err != nil {
		return nil, err
	}
	return openapi3.NewLoader().LoadFromData(content)
}

// loosen drops the patterns that Go cannot compile, and the demand for the exact wording of errors.
func loosen(name string, node any) {
	switch node := node.(type) {
	case []any:
		for _, child := range node {
			loosen(name, child)
		}
	case map[string]any:
		if pattern, _ := node["pattern"].(string); strings.Contains(pattern, "(?!") {
			delete(node, "pattern")
		}
		if name == "message" {
			delete(node, "enum")
		}
		for name, child := range node {
			loosen(name, child)
		}
	}
}
