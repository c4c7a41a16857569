// Package browser drives headless Chromium for tests. It reaches only loopback,
// and fails a test whose pages report an error.
package browser

import (
	"context"
	"fmt"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/repute-net/repute/chain/outside"
)

const (
	// patience is how long any call waits. It allows for a very busy machine.
	patience     = 2 * time.Minute
	pollInterval = 50 * time.Millisecond
	// loopbackOnly covers addresses written as numbers too.
	loopbackOnly = "MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE *.localhost, EXCLUDE 127.0.0.1, EXCLUDE ::1"
)

// browser is one Chromium with a profile of its own.
type browser struct {
	tb      testing.TB
	root    context.Context
	readers sync.WaitGroup

	mu       sync.Mutex
	closing  bool
	errors   []chromedp.ConsoleMessage
	expected []expectation
}

type expectation struct {
	status int
	part   string
}

// Open starts Chromium and returns its first tab. Call it after starting the
// servers, so that the browser is gone before they stop.
func Open(tb testing.TB) *Tab {
	tb.Helper()
	if testing.Short() {
		tb.Skip("this test drives a browser")
	}
	path, err := exec.LookPath("chromium")
	if err != nil {
		outside.Missing(tb, "install chromium to run the browser tests")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path), chromedp.NoSandbox, chromedp.DisableGPU,
		chromedp.WindowSize(1280, 900), chromedp.StartTimeout(patience),
		chromedp.Flag("host-resolver-rules", loopbackOnly),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-domain-reliability", true),
		chromedp.Flag("hide-scrollbars", true),
	)
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	root, closeRoot := chromedp.NewContext(allocator)
	b := &browser{tb: tb, root: root}
	tb.Cleanup(func() {
		b.judge()
		closeRoot()
		stop()
		b.readers.Wait()
	})
	return b.adopt(root)
}

// adopt opens the tab of ctx and follows its console until the tab closes.
func (b *browser) adopt(ctx context.Context) *Tab {
	b.tb.Helper()
	if err := chromedp.Do(ctx); err != nil {
		b.tb.Fatalf("can't open a tab: %v", err)
	}
	messages := chromedp.Console(ctx)
	b.readers.Go(func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			b.note(message)
		}
	})
	return &Tab{browser: b, ctx: ctx}
}

func (b *browser) note(message chromedp.ConsoleMessage) {
	if message.Type != chromedp.ConsoleError && message.Type != chromedp.ConsoleException {
		return
	}
	// Chromium asks every site for an icon, whatever its pages say.
	if message.Source == "network" && strings.HasSuffix(message.URL, "/favicon.ico") {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.closing {
		b.errors = append(b.errors, message)
	}
}

// judge reports the errors so far, and ignores those that closing may cause.
func (b *browser) judge() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.closing = true
	for _, message := range b.errors {
		if !b.excused(message) {
			b.tb.Errorf("the browser reported an error: %s (%s:%d)", message.Text, message.URL, message.Line+1)
		}
	}
}

func (b *browser) excused(message chromedp.ConsoleMessage) bool {
	for _, e := range b.expected {
		if message.Source == "network" && strings.Contains(message.URL, e.part) && strings.Contains(message.Text, fmt.Sprintf("status of %d", e.status)) {
			return true
		}
	}
	return false
}
