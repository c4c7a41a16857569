package main

import (
	"net/http"
	"testing"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
)

func TestTheLogCommandsVerifyWhatTheyPrint(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, nodetest.Options{Genesis: nodetest.Genesis(t, 2), Key: forge.Key(5000), NoRegister: true, NoMine: true})
	n.Enact(t, forge.Key(1), reputation.PresenceDraft(true))
	check(t, n.Chain().Finalize(t.Context(), n.Chain().Head().Hash))
	id, err := n.Submit(t.Context(), n.Sign(t, forge.Key(2), reputation.PresenceDraft(true)).Bytes())
	check(t, err)
	n.Confirm(t)
	log := func(api string, args ...string) *call {
		return invoke(t, append([]string{"log", args[0], "--data", string(newFolder(t)), "--api", api}, args[1:]...)...)
	}
	log(n.OwnerURL, "show").prints(0, "2, at block 2", "1, at block 1", "Verified")
	log(n.OwnerURL, "key").prints(0, n.LogKeeper().VerifierKey())
	log(n.OwnerURL, "inclusion", id.String()).prints(0, translog.LeafHash(id).String(), "Verified")
	log(n.OwnerURL, "consistency", "1", "2").prints(0, "begins with that of 1")
	log(n.OwnerURL, "consistency", "2", "1").fails(2, "FROM <= TO")

	proof, err := n.Client.Inclusion(t.Context(), id, 0)
	check(t, err)
	proof.Path[0][0] ^= 1
	liar := mockNode(t, func(*http.Request) (int, wire.LogInclusion) { return http.StatusOK, proof })
	log(liar, "inclusion", id.String()).fails(1, "does not lead")
	log(liar, "inclusion", event.ID{1}.String()).fails(1, "another event")

	about, err := n.Client.TransparencyLog(t.Context())
	check(t, err)
	about.FinalSize++
	log(mockNode(t, func(*http.Request) (int, wire.TransparencyLog) { return http.StatusOK, about }), "show").fails(1, "not for 2 leaves")
}
