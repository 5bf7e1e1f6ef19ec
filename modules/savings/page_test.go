package savings_test

import (
	"html"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"potluck/platform/testing/apitest"
	"potluck/platform/testing/browser"
)

func TestContributingFromTheGoalPageLandsOnTheConfirmationURL(t *testing.T) {
	t.Parallel()
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write([]byte("Thanks")) }))
	defer site.Close()
	g := create(t, suite.Partner(t), "<EndDate>3/15/2030</EndDate><ConfirmationURL>"+site.URL+"/thanks</ConfirmationURL>")
	g.give("120", "<Contributor>Gran</Contributor><Message>Mind the rapids &lt;script&gt;!</Message>")
	g.give("77", "<Contributor>Uncle</Contributor><HideAmount>true</HideAmount>")
	g.pledge("500", "<Contributor>Never paid</Contributor>")

	ctx := browser.Open(t)
	browser.Resize(ctx, t, browser.Phone)
	browser.Visit(ctx, t, g.PageURL)
	browser.Fill(ctx, t, "#amount", "1,000")
	browser.Fill(ctx, t, "#name", "Secret admirer")
	browser.Fill(ctx, t, "#message", "For the paddles")
	browser.Click(ctx, t, "[name=hide_name]")
	if status := browser.Follow(ctx, t, "form button"); status != 400 || !strings.Contains(browser.Text(ctx, t, "[role=alert]"), "ambiguous") {
		t.Fatalf("an ambiguous amount gave %d", status)
	}
	browser.Fill(ctx, t, "#amount", "$ 25,50")
	browser.Follow(ctx, t, "form button")
	browser.Screenshot(ctx, t, "pay")
	browser.Follow(ctx, t, "button[value=approve]")
	if got, want := browser.Location(ctx, t), site.URL+"/thanks?Id="+g.read().Contributions[3].ID; got != want {
		t.Fatalf("the payer landed on %s, want %s", got, want)
	}
	g.collected("222.50")

	browser.Visit(ctx, t, g.PageURL)
	text := browser.Text(ctx, t, "main")
	for shown, want := range map[string]bool{
		"$222.50": true, "12": true, "Mind the rapids <script>!": true, "Anonymous": true, "For the paddles": true, "$25.50": true,
		"Uncle": true, "Secret admirer": false, "$77.00": false, "Never paid": false,
	} {
		if strings.Contains(text, shown) != want {
			t.Errorf("the page shows %q: %v\n%s", shown, !want, text)
		}
	}
	if browser.Overflows(ctx, t) {
		t.Error("the page is wider than a phone")
	}
	browser.Screenshot(ctx, t, "goal")
}

func TestDoubleClickOnTheGoalPageStartsOneContribution(t *testing.T) {
	t.Parallel()
	g := create(t, suite.Partner(t), "<EndDate>3/4/2030</EndDate>")
	public := g.Anonymous().WithHeader("Idempotency-Key", "")
	action := html.UnescapeString(regexp.MustCompile(`action="(.*?)"`).FindStringSubmatch(public.Get(g.PageURL).Want(200, "Last day").Body)[1])
	apitest.Race(2, func(int) *apitest.Response { return public.Post(action, "amount=5") })
	started := g.read().Contributions
	if len(started) != 1 {
		t.Fatalf("there are %d contributions", len(started))
	}
	public.Get(g.Pay(started[0].ProviderURL, "decline")).Want(200, "The payment was declined")
	g.Wait(day)
	public.Post(action, "amount=6").Want(405, "has ended")
}
