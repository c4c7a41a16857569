package dashboardtest

import (
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestAnOwnerOffersGetsAndRedeemsAToken(t *testing.T) {
	n := still(t, stillNetwork(t), forge.Key(1))
	o := enter(t, browser.Open(t), n)
	o.visit("tokens")
	o.send("offer", "label", "forum", "tokens", "2", "days", "366")
	o.sees("2 tokens every 366 days")
	o.send("get", "issuer", n.PublicURL, "offer", "forum")
	o.answered("get", "Got 1 token; 1 left")
	held, err := n.Client.HeldTokens(t.Context())
	must(t, err)
	o.answered("get", held[0].Fingerprint)
	o.send("redeem", "token", held[0].ID)
	o.answered("redeem", "Nothing was sent")
	o.Click("#redeem [name=sure]")
	o.send("redeem")
	o.answered("redeem", "is bound under forum")
	o.send("bound", "offer", "forum", "key", held[0].Key)
	o.answered("bound", "is bound under forum")
}
