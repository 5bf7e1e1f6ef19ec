// Package browser drives a real Chromium or Chrome from tests.
//
//	ctx := browser.Open(t)
//	browser.Visit(ctx, t, server.URL+"/pay/"+token)
//	browser.Fill(ctx, t, "#amount", "25")
//	browser.Follow(ctx, t, "button[value=approve]")
//	if text := browser.Text(ctx, t, "main"); !strings.Contains(text, "Thank you") { … }
//	browser.Screenshot(ctx, t, "paid")
//
// Selectors are CSS, and a step that fails ends the test. The context is chromedp's, so its actions work too.
//
// POTLUCK_TEST_BROWSER names the browser when it is not on PATH.
// POTLUCK_TEST_SCREENSHOTS names the folder for screenshots.
package browser

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// The limits only end a test that is stuck, so they leave room for a loaded machine.
const (
	stepTimeout    = 90 * time.Second
	browserTimeout = 8 * time.Minute
)

// Open starts a browser with an empty profile, and closes it when the test ends. Call it once for each person.
// An uncaught script error or a breach of the content security policy fails the test.
// With no browser installed the test is skipped, unless CI is "true".
func Open(t testing.TB) context.Context {
	t.Helper()
	options := launchOptions(find(t))
	// t.Context ends before clean-ups run, which would kill the browser instead of closing it.
	lifetime, expire := context.WithTimeout(context.WithoutCancel(t.Context()), browserTimeout)
	allocator, release := chromedp.NewExecAllocator(lifetime, options...)
	var problems problems
	ctx, _ := chromedp.NewContext(allocator, chromedp.WithListener(problems.note))
	t.Cleanup(func() {
		defer expire()
		defer release()
		if err := chromedp.Cancel(ctx); err != nil {
			t.Logf("close the browser: %v", err)
		}
		problems.report(t)
	})
	if err := chromedp.Do(ctx); err != nil {
		t.Fatalf("start the browser: %v", err)
	}
	return ctx
}

func find(t testing.TB) string {
	t.Helper()
	if named := os.Getenv("POTLUCK_TEST_BROWSER"); named != "" {
		return named
	}
	// The headless shell is the same engine, and starts in a third of the time.
	path := cmp.Or(onPath("chromium-headless-shell"), onPath("chromium"), onPath("chromium-browser"), onPath("google-chrome"), onPath("chrome"))
	if path != "" {
		return path
	}
	const missing = "no browser found: install Chromium or Chrome, or name one in POTLUCK_TEST_BROWSER"
	if os.Getenv("CI") == "true" {
		t.Fatal(missing)
	}
	t.Skip(missing)
	return ""
}

func onPath(name string) string {
	path, err := exec.LookPath(name)
	if err != nil {
		return ""
	}
	return path
}

func launchOptions(path string) []chromedp.ExecAllocatorOption {
	return slices.Concat(chromedp.DefaultExecAllocatorOptions[:], []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(path),
		chromedp.WindowSize(Desktop.Width, Desktop.Height),
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-sync", true),
		// Chromium does not start as root with its sandbox on. Everyone else keeps the protection.
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
	})
}
