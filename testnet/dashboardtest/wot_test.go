package dashboardtest

import (
	"testing"

	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/reputation/wot"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestTheWebOfTrustPageAsksBeforeCertifyingAndLeaving(t *testing.T) {
	n := still(t, stillNetwork(t), me)
	nodetest.Eventually(t, "the node claims presence", func() bool { return n.Pool().Len() == 1 })
	n.Enact(t, alice, wot.DeclareDraft("Alice"))
	o := enter(t, browser.Open(t), n)
	o.visit("wot")
	o.WaitText("#wot-state", "Member and sentry")
	o.count(".web .issuers a[href]", 12)
	o.Wait(`/and \d+ more/.test(document.querySelector(".web .receivers").textContent)`)

	words := alice.Public().Account().Words().String()
	o.send("wot-certify", "to", "alice")
	o.answered("wot-certify", words)
	o.answered("wot-certify", "their only member identity")
	o.send("wot-leave")
	o.answered("wot-leave", "Leaving ends your membership")
	if n.Pool().Len() != 0 {
		t.Fatal("an event went out unconfirmed")
	}
	o.send("wot-certify-confirm")
	o.answered("wot-certify-confirm", "You have certified "+words)
	o.send("wot-leave-confirm")
	o.answered("wot-leave-confirm", "You are leaving")
	n.Confirm(t)
	o.WaitText("#wot-state", "Former member")
}
