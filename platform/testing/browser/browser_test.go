package browser_test

import (
	"fmt"
	"html"
	"image/png"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"potluck/platform/testing/browser"
)

func serve(t *testing.T) string {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /form", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `<!doctype html><form method="post" action="/form"><textarea name="note">old</textarea>
			<input type="checkbox" name="agreed"><button>Send</button></form><p style="width: 600px">Wide</p>`)
	})
	mux.HandleFunc("POST /form", func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, "/done?"+url.Values{"got": {r.FormValue("note") + " " + r.FormValue("agreed")}}.Encode(), http.StatusSeeOther)
	})
	mux.HandleFunc("GET /done", func(w http.ResponseWriter, r *http.Request) {
		w.WriteHeader(http.StatusAccepted)
		fmt.Fprintf(w, `<!doctype html><h1>%s</h1>`, html.EscapeString(r.FormValue("got")))
	})
	mux.HandleFunc("GET /faulty", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Security-Policy", "style-src 'none'")
		fmt.Fprint(w, `<!doctype html><p style="color: red">Red</p><script>throw new Error("broken")</script>`)
	})
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	return server.URL
}

func TestFormIsFilledAndFollowedThroughARedirect(t *testing.T) {
	site, ctx := serve(t), browser.Open(t)
	browser.Visit(ctx, t, site+"/form")
	browser.Fill(ctx, t, "textarea", "new")
	browser.Click(ctx, t, "[name=agreed]")
	if status := browser.Follow(ctx, t, "button"); status != http.StatusAccepted {
		t.Errorf("status %d", status)
	}
	if got := browser.Text(ctx, t, "h1"); got != "new on" {
		t.Errorf("the server got %q", got)
	}
	if got := browser.Location(ctx, t); got != site+"/done?got=new+on" {
		t.Errorf("landed on %s", got)
	}
}

func TestScreenshotsComeInBothWidthsAndLeaveTheScreenAsItWas(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("POTLUCK_TEST_SCREENSHOTS", folder)
	site, ctx := serve(t), browser.Open(t)
	browser.Visit(ctx, t, site+"/form")
	browser.Resize(ctx, t, browser.Screen{Width: 500, Height: 500})
	if !browser.Overflows(ctx, t) {
		t.Error("600 pixels fit into 500")
	}
	browser.Visit(ctx, t, site+"/done")
	browser.Screenshot(ctx, t, "done")
	for name, want := range map[string]int{"done-phone-dark.png": browser.Phone.Width, "done-desktop-light.png": browser.Desktop.Width} {
		file, err := os.Open(filepath.Join(folder, name))
		if err != nil {
			t.Fatal(err)
		}
		picture, err := png.DecodeConfig(file)
		_ = file.Close()
		if err != nil || picture.Width != want {
			t.Errorf("%s is %d wide, want %d (%v)", name, picture.Width, want, err)
		}
	}
	if width := browser.Evaluate[int](ctx, t, "innerWidth"); width != 500 {
		t.Errorf("the screen was left %d wide", width)
	}
}

// verdicts records how a test would have ended.
type verdicts struct {
	testing.TB
	said []string
}

func (v *verdicts) Errorf(format string, args ...any) {
	v.said = append(v.said, fmt.Sprintf(format, args...))
}
func (v *verdicts) Fatal(...any) { v.said = append(v.said, "failed"); runtime.Goexit() }
func (v *verdicts) Skip(...any)  { v.said = append(v.said, "skipped"); runtime.Goexit() }

func TestPolicyBreachesAndScriptErrorsFailTheTest(t *testing.T) {
	browser.Open(t) // Skips here, and not inside the recording, when there is no browser.
	recorded := &verdicts{}
	t.Run("faulty page", func(t *testing.T) {
		recorded.TB = t
		site := serve(t)
		browser.Visit(browser.Open(recorded), t, site+"/faulty")
	})
	for _, want := range []string{"Content Security Policy", "Error: broken"} {
		if !strings.Contains(strings.Join(recorded.said, "\n"), want) {
			t.Errorf("%q is not among %q", want, recorded.said)
		}
	}
}

func TestMissingBrowserSkipsExceptInCI(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	t.Setenv("POTLUCK_TEST_BROWSER", "")
	for ci, want := range map[string]string{"": "skipped", "true": "failed"} {
		t.Setenv("CI", ci)
		recorded, ended := &verdicts{TB: t}, make(chan struct{})
		go func() {
			defer close(ended)
			browser.Open(recorded)
		}()
		<-ended
		if got := strings.Join(recorded.said, ","); got != want {
			t.Errorf("CI=%q: %s, want %s", ci, got, want)
		}
	}
}
