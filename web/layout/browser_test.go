package layout_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"potluck/platform/testing/browser"
	"potluck/web/layout"
)

const crowdedPage = `{{define "title"}}{{.}}{{end}}
{{define "content"}}<div class="split"><section class="card">
  <header class="heading"><h1>{{.}}</h1></header>
  <p class="amount">$9,999,999,999,999.99 <small>of $9,999,999,999,999.99</small></p>
  <dl class="facts"><div><dt>{{.}}</dt><dd>{{.}}</dd></div></dl>
  <dl class="stats"><div><dt>{{.}}</dt><dd>{{.}}</dd></div></dl>
  <div class="table"><table><tr><td>{{.}}</td><td class="number">1.00</td></tr></table></div>
  <ul class="people"><li><div><strong>{{.}}</strong></div><span class="money">$25.00</span></li></ul>
  <fieldset class="chips"><label><input type="radio">{{.}}</label></fieldset>
  <div class="copy"><input readonly value="{{.}}"><button class="button" data-copy hidden>Copy</button></div>
  <p class="code">{{.}}</p>
</section></div>{{end}}`

func TestUserTextStaysTextAndFitsAPhone(t *testing.T) {
	typed := `"></title><img id="injected" src="x">` + strings.Repeat("W", 120)
	page := parse(crowdedPage)
	mux := http.NewServeMux()
	mux.Handle("/assets/", layout.Assets())
	mux.HandleFunc("/", func(w http.ResponseWriter, _ *http.Request) {
		if err := page.Render(w, http.StatusOK, layout.Frame{Brand: typed, Sandbox: true}, typed); err != nil {
			t.Error(err)
		}
	})
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)

	ctx := browser.Open(t)
	browser.Resize(ctx, t, browser.Phone)
	browser.Visit(ctx, t, server.URL)
	if browser.Overflows(ctx, t) {
		t.Error("the page scrolls sideways")
	}
	if got := browser.Text(ctx, t, "h1"); got != typed {
		t.Errorf("the heading reads %q", got)
	}
	if browser.Evaluate[bool](ctx, t, `document.getElementById("injected") !== null`) {
		t.Error("typed markup became an element")
	}
	browser.Click(ctx, t, "[data-copy]")
	if got := browser.Evaluate[int](ctx, t, `document.querySelector(".copy input").selectionEnd`); got != len(typed) {
		t.Errorf("the copy button selected %d characters of %d", got, len(typed))
	}
}
