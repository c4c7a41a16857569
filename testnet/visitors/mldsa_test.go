package visitors

import (
	"context"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/wallet"
	"github.com/repute-net/repute/testnet"
	"github.com/repute-net/repute/testnet/internal/browser"
	"github.com/repute-net/repute/testnet/testbin"
)

func newMLDSAFolder(t *testing.T) (datadir.Dir, identity.PublicKey) {
	t.Helper()
	dir := datadir.Dir(filepath.Join(t.TempDir(), "data"))
	repute(t, "", 0, "key", "new", "--type", "ml-dsa-65", "--data", string(dir))
	key, err := wallet.Load(dir.KeyFile())
	must(t, err)
	return dir, key.Public()
}

func startIn(t *testing.T, dir datadir.Dir, flags ...string) *testnet.Process {
	t.Helper()
	binary := testbin.Path(t)
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	node, err := testnet.Start(ctx, binary, dir, flags...)
	must(t, err)
	t.Cleanup(node.Kill)
	return node
}

func TestMLDSAKeysFoundRegisterEarnAndSignIn(t *testing.T) {
	if testing.Short() {
		t.Skip("this test runs real nodes")
	}
	founderDir, founder := newMLDSAFolder(t)
	memberDir, member := newMLDSAFolder(t)
	genesis := filepath.Join(t.TempDir(), "genesis.json")
	// The window is long, so that a slow machine costs nobody any balance.
	repute(t, "", 0, "network", "new", "--preset", "fast", "--set", "challenge_window_seconds=600", "--founder", founder.DID(), "--out", genesis)
	provider := startIn(t, founderDir, "--network", genesis, "--public", "127.0.0.1:0")
	startIn(t, memberDir, "--network", genesis, "--bootstrap", provider.Address, "--no-mine")
	awaitAllowed(t, provider, member.DID())

	// The only challenger there is has an ML-DSA key too.
	for deadline := time.Now().Add(patience); ; time.Sleep(100 * time.Millisecond) {
		verdict, err := provider.Client.Verdict(t.Context(), member.Hex(), "solved >= 1")
		if err == nil && verdict.Allowed {
			break
		}
		if time.Now().After(deadline) {
			t.Fatalf("%s never solved a challenge: %v", member, err)
		}
	}

	data := "--data=" + string(memberDir)
	for _, args := range [][]string{{"status"}, {"me"}, {"identities"}, {"identity", member.DID()}, {"check", member.Hex()}, {"logs"}} {
		output := repute(t, "", 0, append(args, data)...)
		if args[0] != "logs" {
			wantText(t, output, member.String())
		}
		if strings.Contains(output, member.DID()[:200]) || strings.Contains(output, member.Hex()[:200]) {
			t.Errorf("%s printed the whole key", args[0])
		}
	}
	wantText(t, repute(t, "", 0, "me", "--json", data), member.DID())

	forum := startSite(t, provider, "Forum", "authenticated")
	tab := browser.Open(t)
	wantText(t, repute(t, "", 0, "login", forum.visit(tab), data, "--yes"), member.String(), "Approved")
	if subject(tab) == "" {
		t.Error("the site was told no subject")
	}
}
