package browser

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// Tab is one page. Its methods wait for what they need, and end the test if it
// never comes, so they belong on the test's own goroutine.
type Tab struct {
	*browser
	ctx context.Context
}

// NewTab opens another tab, which shares cookies and storage with this one.
func (t *Tab) NewTab() *Tab {
	t.tb.Helper()
	// It ends with the browser.
	ctx, _ := chromedp.NewContext(t.root, chromedp.WithNewWindow(true))
	return t.adopt(ctx)
}

// Expect lets answers with this HTTP status pass, in all of the test's tabs, at
// addresses that contain part.
func (t *Tab) Expect(status int, part string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.expected = append(t.expected, expectation{status, part})
}

// Go loads url, following redirects.
func (t *Tab) Go(url string) {
	t.tb.Helper()
	t.once("go to "+url, func(ctx context.Context) error {
		result, err := chromedp.Call(ctx, page.Navigate, page.NavigateParams{URL: url})
		if err == nil && result.ErrorText != "" && result.ErrorText != "net::ERR_HTTP_RESPONSE_CODE_FAILURE" {
			return errors.New(result.ErrorText)
		}
		return err
	})
	t.Wait(`document.readyState === "complete"`)
}

// Click clicks the first visible match of selector, once it is enabled.
func (t *Tab) Click(selector string) {
	t.tb.Helper()
	t.act("click", selector, `element.focus(); element.dispatchEvent(new MouseEvent("click", {bubbles: true, cancelable: true}));`)
}

// Type replaces the content of a field.
func (t *Tab) Type(selector, text string) {
	t.tb.Helper()
	t.act("type into", selector, `element.focus(); element.value = `+quote(text)+`;
		for (const type of ["input", "change"]) element.dispatchEvent(new Event(type, {bubbles: true}));`)
}

// Press sends keys to whatever has the focus: "\t" is Tab and "\r" is Enter.
func (t *Tab) Press(keys string) {
	t.tb.Helper()
	t.do("press keys", chromedp.KeyEvent(keys))
}

// Upload chooses the file at path in a file field.
func (t *Tab) Upload(selector, path string) {
	t.tb.Helper()
	t.do("upload "+path, chromedp.SetUploadFiles(chromedp.CSS(selector), []string{path}))
}

// act finds an element and uses it in one step, so that the page can't replace
// it in between.
func (t *Tab) act(verb, selector, script string) {
	t.tb.Helper()
	await(t, verb+" "+selector, `(() => {
		const element = `+visible(selector)+`[0];
		if (!element || element.matches(":disabled")) return false;
		element.scrollIntoView({block: "nearest"});
		`+script+`
		return true;
	})()`, func(done bool) bool { return done })
}

// Wait waits until a JavaScript expression is truthy.
func (t *Tab) Wait(js string) {
	t.tb.Helper()
	await(t, "see that "+js, "Boolean("+js+")", func(holds bool) bool { return holds })
}

// WaitText waits until a visible match of selector shows substring.
func (t *Tab) WaitText(selector, substring string) {
	t.tb.Helper()
	await(t, fmt.Sprintf("see %q in %s", substring, selector), texts(selector)+`.join("\n")`,
		func(text string) bool { return strings.Contains(text, substring) })
}

// Text returns what the first visible match of selector shows.
func (t *Tab) Text(selector string) string {
	t.tb.Helper()
	return await(t, "see "+selector, texts(selector), func(all []string) bool { return len(all) > 0 })[0]
}

// URL returns the tab's address.
func (t *Tab) URL() string {
	t.tb.Helper()
	return Eval[string](t, "location.href")
}

// Eval returns the value of a JavaScript expression, or of the promise that it
// gives. It tries again while the expression throws.
func Eval[T any](t *Tab, js string) T {
	t.tb.Helper()
	return await(t, "evaluate "+js, js, func(T) bool { return true })
}

// Size sets the viewport, in CSS pixels.
func (t *Tab) Size(width, height int) {
	t.tb.Helper()
	t.do("resize", chromedp.EmulateViewport(int64(width), int64(height)))
}

func (t *Tab) do(what string, action chromedp.Action[chromedp.Void]) {
	t.tb.Helper()
	t.once(what, func(ctx context.Context) error { return chromedp.Do(ctx, action) })
}

func (t *Tab) once(what string, step func(context.Context) error) {
	t.tb.Helper()
	ctx, cancel := context.WithTimeout(t.ctx, patience)
	defer cancel()
	if err := step(ctx); err != nil {
		t.tb.Fatalf("can't %s: %v\n%s", what, err, t.describe())
	}
}

// await evaluates js until its value is accepted. An error may only mean that
// one page is giving way to the next.
func await[T any](t *Tab, what, js string, accept func(T) bool) (value T) {
	t.tb.Helper()
	asUser := func(p *runtime.EvaluateParams) { p.UserGesture = new(true) }
	t.once(what, func(ctx context.Context) error {
		last := errors.New("the page did not answer")
		for ; ctx.Err() == nil; time.Sleep(pollInterval) {
			var err error
			value, err = chromedp.Run(ctx, chromedp.Evaluate[T](js, chromedp.EvalAwaitPromise, asUser))
			switch {
			case err == nil && accept(value):
				return nil
			case err == nil:
				last = fmt.Errorf("the last value was %v", value)
			case ctx.Err() == nil:
				last = err
			}
		}
		return fmt.Errorf("after %s, %w", patience, last)
	})
	return value
}

// describe tells the reader of a failure what the tab showed.
func (t *Tab) describe() string {
	ctx, cancel := context.WithTimeout(t.ctx, 10*time.Second)
	defer cancel()
	shown, err := chromedp.Run(ctx, chromedp.Evaluate[string](`location.href + "\n" + document.body.innerText.slice(0, 4000)`))
	if err != nil {
		return "the tab can't be read: " + err.Error()
	}
	return shown
}

func visible(selector string) string {
	return `[...document.querySelectorAll(` + quote(selector) + `)].filter(e => e.checkVisibility())`
}

func texts(selector string) string {
	return visible(selector) + `.map(e => e.innerText ?? e.textContent)`
}

// quote writes text as a JavaScript string.
func quote(text string) string {
	quoted, _ := json.Marshal(text) // a string always encodes
	return string(quoted)
}
