package dashboardtest

import (
	"slices"
	"testing"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/reputation/committee"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestTheIdentityPageSavesABundle(t *testing.T) {
	g := nodetest.Genesis(t, 1, "challenge_interval_seconds=86400", "max_drift_seconds=3600", "checkpoint_blocks=2", "block_seconds=15")
	n := nodetest.Start(t, nodetest.Options{Genesis: g, Key: me, NoRegister: true, NoMine: true, Committee: true})
	nodetest.Eventually(t, "the founder publishes its key", func() bool {
		return slices.ContainsFunc(n.Pool().Pending(), func(e *chain.Checked) bool { return e.Type == committee.TypeKey })
	})
	for range 2 {
		n.Confirm(t)
		checkpoint := n.Confirm(t).Header.Height
		nodetest.Eventually(t, "the checkpoint is justified", func() bool { return n.Chain().Justified().Header.Height == checkpoint })
	}
	nodetest.Eventually(t, "a checkpoint is final", func() bool {
		_, final := n.Finalizer().Latest()
		return final
	})
	words := me.Public().Account().Words().String()
	o := enter(t, browser.Open(t), n)
	o.visit("identities")
	o.Click(`a[href="#/identities/` + words + `"]`)
	o.sees("Download proofs")
	// The browser is kept from saving into the user's folder.
	o.Wait(`!!(HTMLAnchorElement.prototype.click = function () { window.saved = this.download; })`)
	o.send("bundle")
	o.Wait(`window.saved === "` + words + `.bundle.json"`)
	o.answered("bundle", "repute verify")
}
