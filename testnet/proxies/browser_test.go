//go:build unix

package proxies

import (
	"testing"

	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestTwoTabsBehindNginxBothSucceed(t *testing.T) {
	w := newWorld(t)
	w.nginx()
	first := browser.Open(t)
	tabs := map[string]*browser.Tab{"/first?page=1&q=a%26b": first, "/second?page=2": first.NewTab()}

	var attempts []string
	for path, tab := range tabs {
		tab.Go(w.origin + path)
		tab.WaitText("#command", "repute login")
		attempts = append(attempts, tab.URL())
	}
	for _, attempt := range attempts {
		state, err := w.node.Client.ApproveLogin(t.Context(), attempt, w.origin)
		if err != nil || state.Status != wire.SignInApproved {
			t.Fatalf("got %+v and %v", state, err)
		}
	}
	for path, tab := range tabs {
		tab.WaitText("body", "page "+path+" ")
		if text := tab.Text("body"); !oneSubject.MatchString(text) {
			t.Errorf("the site got no subject: %s", text)
		}
	}

	first.Go(w.origin + "/.repute/v1/forward-auth/sign-out")
	first.Click("button")
	first.WaitText("h1", "signed out")
	first.Click("a")
	first.WaitText("#command", "repute login")
}
