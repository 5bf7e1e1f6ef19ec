package browser

import (
	"context"
	"fmt"
	"testing"

	"github.com/chromedp/chromedp"
)

// Visit loads a page and returns its HTTP status.
func Visit(ctx context.Context, t testing.TB, url string) int {
	t.Helper()
	return load(ctx, t, "visit "+url, chromedp.Navigate(url))
}

// Follow clicks a link or a submit button, waits for the page it leads to after any redirects,
// and returns that page's HTTP status.
func Follow(ctx context.Context, t testing.TB, selector string) int {
	t.Helper()
	return load(ctx, t, "follow "+selector, chromedp.Click(chromedp.CSS(selector)))
}

// Click clicks something that stays on the page, such as a checkbox.
func Click(ctx context.Context, t testing.TB, selector string) {
	t.Helper()
	run(ctx, t, "click "+selector, chromedp.Click(chromedp.CSS(selector)))
}

// Fill empties a text field and types text into it.
func Fill(ctx context.Context, t testing.TB, selector, text string) {
	t.Helper()
	field := chromedp.CSS(selector)
	run(ctx, t, "fill "+selector, chromedp.Steps(
		chromedp.WaitVisible(field),
		chromedp.Evaluate[chromedp.Void](fmt.Sprintf(`document.querySelector(%q).value = ""`, selector)),
		chromedp.SendKeys(field, text),
	))
}

// Text waits for an element and returns the text that it shows.
func Text(ctx context.Context, t testing.TB, selector string) string {
	t.Helper()
	return run(ctx, t, "read "+selector, chromedp.Text(chromedp.CSS(selector)))
}

// Location returns the address of the current page.
func Location(ctx context.Context, t testing.TB) string {
	t.Helper()
	return run(ctx, t, "read the address", chromedp.Location())
}

// Evaluate returns the value of a JavaScript expression in the current page.
func Evaluate[T any](ctx context.Context, t testing.TB, expression string) T {
	t.Helper()
	return run(ctx, t, "evaluate "+expression, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

func load(ctx context.Context, t testing.TB, step string, trigger chromedp.Action[chromedp.Void]) int {
	t.Helper()
	ctx, cancel := context.WithTimeout(ctx, stepTimeout)
	defer cancel()
	response, err := chromedp.RunResponse(ctx, trigger)
	if err != nil {
		t.Fatalf("%s: %v", step, err)
	}
	if response == nil {
		t.Fatalf("%s: no page was loaded", step)
	}
	return int(response.Status)
}

func run[T any](ctx context.Context, t testing.TB, step string, action chromedp.Action[T]) T {
	t.Helper()
	ctx, cancel := context.WithTimeout(ctx, stepTimeout)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		t.Fatalf("%s: %v", step, err)
	}
	return result
}
