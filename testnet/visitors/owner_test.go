package visitors

import (
	"encoding/json"
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/web/signinpage"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestAnOwnerSignsInThroughTheirOwnNode(t *testing.T) {
	provider := startProvider(t)
	owner := startNode(t, "--network", provider.Dir.GenesisFile(), "--bootstrap", provider.Address, "--no-mine")
	forum := startSite(t, provider, "Forum", "authenticated")
	club := startSite(t, provider, "<b>Club</b>", "balance >= 100000")
	awaitAllowed(t, provider, owner.DID)
	tab := browser.Open(t)
	data := "--data=" + string(owner.Dir)

	address := forum.visit(tab)
	wantText(t, tab.Text("#request"), "Forum", "authenticated")
	wantText(t, repute(t, "n\n", 1, "login", address, data), "nothing was signed")
	wantText(t, repute(t, "", 1, "login", address, data), "--yes")
	for listener, status := range map[string]int{owner.API: http.StatusUnauthorized, forum.issuer: http.StatusNotFound} {
		stranger := client.New(listener, "")
		_, previewErr := stranger.PreviewLogin(t.Context(), address)
		_, approveErr := stranger.ApproveLogin(t.Context(), address, forum.url)
		stranger.Close()
		for _, err := range []error{previewErr, approveErr} {
			if refusal, ok := errors.AsType[*client.Error](err); !ok || refusal.Status != status {
				t.Errorf("without the token, %s answered %v, not %d", listener, err, status)
			}
		}
	}
	// This would fail had any of those answered the sign-in.
	wantText(t, repute(t, "y\n", 0, "login", address, data),
		"Forum", forum.url, forum.issuer, owner.DID, "that you began yourself", "Approved")
	if subject(tab) == "" {
		t.Error("the site was told no subject")
	}
	wantText(t, repute(t, "", 1, "login", address, data, "--yes"), "is over")

	wantText(t, repute(t, "", 3, "login", club.visit(tab), data, "--yes"), "<b>Club</b>", "Denied", "Why:", "100000", "What would help:")
	tab.WaitText("#app", "<b>Club</b>")
	tab.WaitText("#denial", owner.DID)
	tab.WaitText("#reasons", "100000")
	tab.WaitText("#help", "challenge")
}

func TestAProvidersTextStaysTextOnThePageAndInTheTerminal(t *testing.T) {
	const markup = `<img src=x onerror=alert(1)>`
	const hostile = markup + "\x1b[2J\u202e\nSite bank"
	owner := startNode(t, "--dev")
	network, err := owner.Client.Network(t.Context())
	must(t, err)
	answer := func(w http.ResponseWriter, _ *http.Request) {
		_ = json.NewEncoder(w).Encode(wire.SignIn{
			App: hostile, Origin: "https://forum.example", Provider: hostile, Network: network.ID, Nonce: "nonce", Policy: hostile,
			Status: wire.SignInDenied, Verdict: &wire.Verdict{DID: hostile, Reasons: []string{hostile}, Help: []string{hostile}},
		})
	}
	mux := http.NewServeMux()
	mux.HandleFunc("/{prefix}/signin/abc/{route}", answer)
	mux.Handle("/", signinpage.Handler())
	provider := httptest.NewServer(mux)
	t.Cleanup(provider.Close)
	address := provider.URL + "/.repute/signin/abc"
	tab := browser.Open(t)

	tab.Size(320, 640)
	tab.Go(address)
	for _, place := range []string{"#app", "#policy", "#denied-did", "#reasons", "#help"} {
		tab.WaitText(place, markup+`\u001b[2J\u202e`)
	}
	if browser.Eval[bool](tab, `document.querySelector("img[onerror]") !== null`) {
		t.Error("the provider's text became an element")
	}
	if browser.Eval[bool](tab, `document.documentElement.scrollWidth > innerWidth`) {
		t.Error("the page is wider than a phone")
	}
	tab.Go(provider.URL + "/$(id);'/signin/abc")
	tab.WaitText("#command", "repute login '"+provider.URL+"/$(id);%27/signin/abc'")

	for _, format := range []string{"--json=false", "--json"} {
		output := repute(t, "", 3, "login", address, "--data", string(owner.Dir), "--yes", format)
		wantText(t, output, markup+`\x1b[2J\u202e Site bank`, provider.URL)
		if strings.ContainsAny(output, "\x1b\u202e") || strings.Contains(output, "\nSite bank") {
			t.Errorf("the provider's text reached the terminal: %q", output)
		}
	}
}
