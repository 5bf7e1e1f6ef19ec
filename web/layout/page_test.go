package layout_test

import (
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"potluck/web/layout"
)

// The file has the name of the frame's own, which must not matter.
func parse(source string) *layout.Page {
	return layout.MustParse(fstest.MapFS{"frame.html": {Data: []byte(source)}}, "*.html")
}

func TestPageIsFramedAndKeptPrivate(t *testing.T) {
	page := parse(`{{define "title"}}For {{.}}{{end}} {{define "content"}}<h1>{{.}}</h1>{{end}}
		{{define "head"}}<meta name="description" content="{{.}}">{{end}}`)
	response := httptest.NewRecorder()
	frame := layout.Frame{Brand: "A & B", Sandbox: true, Scripts: []string{"/shop.js"}}
	if err := page.Render(response, http.StatusCreated, frame, "a bike"); err != nil || response.Code != http.StatusCreated {
		t.Fatalf("status %d, %v", response.Code, err)
	}
	for _, want := range []string{"<title>For a bike · A &amp; B</title>", "<h1>a bike</h1>", `content="a bike"`, "Test mode", `src="/shop.js"`} {
		if !strings.Contains(response.Body.String(), want) {
			t.Errorf("the page lacks %s", want)
		}
	}
	for name, want := range map[string]string{
		"Content-Type":            "text/html; charset=utf-8",
		"Content-Security-Policy": "frame-ancestors 'none'",
		"Referrer-Policy":         "same-origin",
		"Cache-Control":           "no-store",
		"X-Content-Type-Options":  "nosniff",
		"X-Robots-Tag":            "noindex",
	} {
		if got := response.Header().Get(name); !strings.Contains(got, want) {
			t.Errorf("%s: %q lacks %q", name, got, want)
		}
	}
}

func TestFailedRenderLeavesRoomForAMessage(t *testing.T) {
	page := parse(`{{define "title"}}Title{{end}} {{define "content"}}{{.Missing}}{{end}}`)
	response := httptest.NewRecorder()
	err := page.Render(response, http.StatusOK, layout.Frame{}, map[string]string{})
	if err == nil || response.Body.Len() > 0 || len(response.Header()) > 0 {
		t.Fatalf("got %v after writing %v %q", err, response.Header(), response.Body)
	}
	err = layout.Message(response, http.StatusInternalServerError, layout.Frame{}, "Sorry", "Try <later>.")
	body := response.Body.String()
	if err != nil || response.Code != http.StatusInternalServerError ||
		!strings.Contains(body, "Try &lt;later&gt;.") || strings.Contains(body, "Test mode") {
		t.Errorf("status %d, %v:\n%s", response.Code, err, body)
	}
}

func TestPageWithoutContentIsRefusedAtStart(t *testing.T) {
	defer func() {
		if message, _ := recover().(string); !strings.Contains(message, `"content"`) {
			t.Errorf("panic %q", message)
		}
	}()
	parse(`{{define "title"}}Title{{end}}`)
}

func TestAssetsAreKeptLongOnlyUnderTheirOwnHash(t *testing.T) {
	page := httptest.NewRecorder()
	if err := layout.Message(page, http.StatusOK, layout.Frame{}, "Title", "Text"); err != nil {
		t.Fatal(err)
	}
	urls := regexp.MustCompile(`/assets/[^"]+`).FindAllString(page.Body.String(), -1)
	if len(urls) != 3 {
		t.Fatalf("want an icon, a stylesheet and a script, got %q", urls)
	}
	for _, url := range urls {
		if got := fetch(url); got.Body.Len() == 0 || !strings.Contains(got.Header().Get("Cache-Control"), "immutable") {
			t.Errorf("%s: status %d, %v", url, got.Code, got.Header())
		}
		if got := fetch(url + "0"); got.Code != http.StatusOK || got.Header().Get("Cache-Control") != "no-cache" {
			t.Errorf("%s under another hash: status %d, %v", url, got.Code, got.Header())
		}
	}
	if got := fetch("/assets/"); got.Code != http.StatusNotFound {
		t.Errorf("the folder gave status %d", got.Code)
	}
}

func fetch(url string) *httptest.ResponseRecorder {
	response := httptest.NewRecorder()
	layout.Assets().ServeHTTP(response, httptest.NewRequest(http.MethodGet, url, nil))
	return response
}
