package journeys

import (
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/testnet"
	"github.com/repute-net/repute/testnet/testbin"
)

// everyKindOfFact holds for a newcomer.
const everyKindOfFact = `authenticated && balance > 0 && trust == 0.0 && score.general >= 0.0 && devices == 0 && !sponsored && ` +
	`credits == 0 && !("kyc" in credentials) && !convicted && open_cases == 0 && ` +
	`convictions == 0 && malicious_reports == 0 && !wot.member && wot.certifications == 0 && !("club" in pools)`

func (w *world) joinLight(name string) *peer {
	w.Helper()
	p := w.newPeer(name, "p256")
	p.light = true
	ctx, cancel := context.WithTimeout(w.Context(), patience)
	defer cancel()
	process, err := testnet.Start(ctx, testbin.Path(w), p.dir,
		"--light", "--no-register", "--network", w.genesis, "--bootstrap", w.founders[0].Address, "--public", "127.0.0.1:0")
	w.must(err)
	p.Process = process
	w.Cleanup(func() {
		process.Kill()
		if w.Failed() {
			w.Logf("%s:\n%s", name, process.Tail())
		}
	})
	return p
}

func TestALightNodeRegistersAndGatesASignIn(t *testing.T) {
	t.Parallel()
	w := found(t, 1, "checkpoint_blocks=3")
	founder, light := w.founders[0], w.joinLight("light")
	w.repute("run", "--light", "--network", "open", "--api", "127.0.0.1:0", "--listen", "/ip4/127.0.0.1/tcp/0", "--data", filepath.Join(t.TempDir(), "open")).
		fails(exitFailure, "no founders")

	light.awaits([]string{"health"}, "ready")
	light.awaits([]string{"status"}, "light node", "not registered")
	light.run("identities").fails(exitFailure, "this is a light node", "full node")
	forum := light.addSite("forum", "authenticated")
	light.run("login", forum.begin().page, "--yes").fails(exitDenied, "not registered")

	light.run("register").succeeds("has started")
	light.awaits([]string{"check", light.did, "--policy", everyKindOfFact})
	light.awaits([]string{"check", founder.words, "--policy", "trust > 0.5 && wot.member"})
	light.run("me").succeeds(light.words)
	light.run("identity", founder.words).succeeds(founder.did)
	light.run("authenticate", founder.did).succeeds()
	own, token := forum.signIn(light)
	if other, _ := forum.signIn(founder); own == other {
		t.Error("two identities have one subject")
	}
	_, err := forum.refresh(token)
	w.must(err)
	light.addSite("club", "wot.member && convictions == 0").signIn(founder)
	w.addSite("shop", "authenticated").signIn(light)

	sent := regexp.MustCompile(`sent the registration.*cid=(\w+)`).FindAllStringSubmatch(light.run("logs").succeeds("sent the registration").stdout, -1)
	w.eventually("a proof of the registration", func() error {
		for _, line := range sent {
			if status, err := light.Client.Event(w.Context(), line[1]); err == nil && status.Status == wire.Final {
				_, err = light.Client.Submit(w.Context(), status.Event)
				return err
			}
		}
		return fmt.Errorf("none of %q is final", sent)
	})
	if seen := decode[wire.IdentityDetail](founder.run("identity", light.did, "--json")); !seen.Authenticated || seen.Present {
		t.Errorf("the full node sees %+v", seen)
	}
	if peers := decode[wire.Status](founder.run("status", "--json")).Peers; peers != 0 {
		t.Errorf("the full node counts %d peers to sync from", peers)
	}
}
