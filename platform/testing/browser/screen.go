package browser

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

// Screen is the size of a viewport in CSS pixels.
type Screen struct {
	Width, Height int
}

// The screens that pages are checked on.
var (
	Phone   = Screen{Width: 375, Height: 740}
	Desktop = Screen{Width: 1280, Height: 800}
)

// Resize gives the page the size of screen until the next call.
func Resize(ctx context.Context, t testing.TB, screen Screen) {
	t.Helper()
	run(ctx, t, "resize", chromedp.EmulateViewport(int64(screen.Width), int64(screen.Height)))
}

// Overflows reports whether the page is wider than the screen, so that a person would have to scroll sideways.
func Overflows(ctx context.Context, t testing.TB) bool {
	t.Helper()
	return Evaluate[bool](ctx, t, `document.documentElement.scrollWidth > document.documentElement.clientWidth`)
}

// Screenshot writes the whole page as NAME-{phone,desktop}-{light,dark}.png into the folder that
// POTLUCK_TEST_SCREENSHOTS names, and leaves the page as it was. Without that variable it does nothing.
func Screenshot(ctx context.Context, t testing.TB, name string) {
	t.Helper()
	folder := os.Getenv("POTLUCK_TEST_SCREENSHOTS")
	if folder == "" {
		return
	}
	before := Evaluate[Screen](ctx, t, `({Width: innerWidth, Height: innerHeight})`)
	for device, screen := range map[string]Screen{"phone": Phone, "desktop": Desktop} {
		Resize(ctx, t, screen)
		for _, scheme := range []string{"light", "dark"} {
			preferColorScheme(ctx, t, scheme)
			capture(ctx, t, filepath.Join(folder, fmt.Sprintf("%s-%s-%s.png", name, device, scheme)))
		}
	}
	preferColorScheme(ctx, t, "")
	Resize(ctx, t, before)
}

// preferColorScheme also turns motion off, so that no picture catches a colour in transition.
func preferColorScheme(ctx context.Context, t testing.TB, scheme string) {
	t.Helper()
	media := emulation.SetEmulatedMediaParams{}
	if scheme != "" {
		media.Features = []*emulation.MediaFeature{
			{Name: "prefers-color-scheme", Value: scheme},
			{Name: "prefers-reduced-motion", Value: "reduce"},
		}
	}
	run(ctx, t, "set the colour scheme", chromedp.Func(func(ctx context.Context, target *chromedp.Target) error {
		_, err := cdp.Call(ctx, target, emulation.SetEmulatedMedia, media)
		return err
	}))
}

func capture(ctx context.Context, t testing.TB, path string) {
	t.Helper()
	const lossless = 100
	picture := run(ctx, t, "take a screenshot", chromedp.FullScreenshot(lossless))
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, picture, 0o600); err != nil {
		t.Fatal(err)
	}
}
