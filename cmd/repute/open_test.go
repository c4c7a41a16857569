package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/repute-net/repute/node/daemon"
	"github.com/repute-net/repute/node/wire"
)

func TestOpenHandsTheBrowserACodeAndNeverTheToken(t *testing.T) {
	t.Parallel()
	node := startNode(t, newFolder(t), "--dev")
	token, err := daemon.ReadToken(node.Dir.TokenFile())
	check(t, err)
	browser := filepath.Join(t.TempDir(), "browser")
	check(t, os.WriteFile(browser, []byte("#!/bin/sh\necho \"$@\" > \"$0.tmp\" && mv \"$0.tmp\" \"$0.link\"\n"), 0o700))

	begin(t, []string{"BROWSER=" + browser}, on(node, "open", "--print")...).prints(0, "/#code=")
	if _, err := os.Stat(browser + ".link"); err == nil {
		t.Error("--print started the browser")
	}
	opened := begin(t, []string{"BROWSER=" + browser}, on(node, "open")...)
	opened.prints(0, "/#code=")
	var link []byte
	waitFor(t, "the browser", func() bool {
		link, err = os.ReadFile(browser + ".link")
		return err == nil
	})
	if string(link) != opened.stdout.String() || strings.Contains(string(link), token) {
		t.Errorf("the browser got %q, and the owner was shown %q", link, opened.stdout.String())
	}
	begin(t, []string{"BROWSER=" + browser + ".missing"}, on(node, "open")...).prints(0, "/#code=")

	waitFor(t, "the first balance", func() bool { return len(invokeJSON[[]wire.BalancePoint](t, on(node, "history")...)) > 0 })
	invoke(t, on(node, "history")...).prints(0, "100", "first recorded")
	invoke(t, on(node, "history", "--challenges")...).prints(0, "No challenges yet.")
}
