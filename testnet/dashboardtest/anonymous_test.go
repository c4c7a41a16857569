package dashboardtest

import (
	"slices"
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/node/client/threshold"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/anon/commitment"
	"github.com/repute-net/repute/reputation/anon/zk"
	"github.com/repute-net/repute/reputation/committee"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestTheAnonymousPageWarnsOfTheCrowdAndSavesAProof(t *testing.T) {
	tab := browser.Open(t)
	g := nodetest.Genesis(t, 1, "challenge_interval_seconds=86400", "max_drift_seconds=3600", "decay_tick_seconds=86400",
		"checkpoint_blocks=2", "block_seconds=15", "anon_root_seconds=3600")
	n := nodetest.Start(t, nodetest.Options{Genesis: g, Key: me, NoRegister: true, NoMine: true, Committee: true})
	setup, err := zk.UnsafeSetup()
	must(t, err)
	_, err = n.Blobs().Put(t.Context(), setup.ProvingKey)
	must(t, err)
	keys, err := n.Blobs().Put(t.Context(), setup.Keys)
	must(t, err)
	nodetest.Eventually(t, "the founder publishes its key", func() bool {
		return slices.ContainsFunc(n.Pool().Pending(), func(e *chain.Checked) bool { return e.Type == committee.TypeKey })
	})
	// The node may have done the same, and then the rules refuse this event.
	_, _ = n.Act(t.Context(), commitment.PublishDraft(anon.Secret(me.Secret()).Commitment(g.ID())))
	for range 2 {
		n.Confirm(t)
		checkpoint := n.Confirm(t).Header.Height
		nodetest.Eventually(t, "the checkpoint is justified", func() bool { return n.Chain().Justified().Header.Height == checkpoint })
	}
	nodetest.Eventually(t, "a checkpoint is final", func() bool {
		_, final := n.Finalizer().Latest()
		return final
	})

	o := enter(t, tab, n)
	o.visit("anonymous")
	o.sees("Published")
	o.send("crowd", "threshold", "100", "keys", keys.String())
	o.answered("crowd", "and 100 is needed")
	o.count("#prove", 0)
	o.send("crowd", "threshold", "0", "policy", "balance >= 5")
	o.answered("crowd", "ONLY identity")
	o.answered("crowd", "unsafe")

	// The browser is kept from saving into the user's folder.
	o.Wait(`!!(HTMLAnchorElement.prototype.click = () => {})`)
	o.Wait(`!!(URL.createObjectURL = (file) => { file.text().then((text) => { window.saved = text; }); return ""; })`)
	o.send("prove", "audience", "https://forum.example", "nonce", "n")
	o.Wait(`!!window.saved`)
	proof, err := threshold.Parse([]byte(browser.Eval[string](tab, `window.saved`)))
	must(t, err)
	proved, err := threshold.Verify(g, proof, threshold.Want{Bar: anon.Bar{Balance: 5}, Audience: "https://forum.example", Nonce: "n", Keys: keys}, time.Now())
	must(t, err)
	o.answered("prove", proved.Nullifier.String())
}
