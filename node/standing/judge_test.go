package standing

import (
	"fmt"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/p2p"
)

func TestOneIdentityCannotTakeEverySlot(t *testing.T) {
	var peers []Peer
	for i := range 100 {
		// The first fifty are one identity's.
		peers = append(peers, Peer{
			Peer: p2p.Peer{ID: p2p.PeerID(fmt.Sprint(i))}, Account: identity.Account{byte(max(i, 49))},
			Routing: true, Storage: true, Bootstrap: true, answered: true,
		})
	}
	var all, crowd [3]int
	for _, f := range allot(peers) {
		for i, given := range []bool{f.Routing, f.Storage, f.Bootstrap} {
			if !given {
				continue
			}
			if all[i]++; f.Owner == peers[0].Account.String() {
				crowd[i]++
			}
		}
	}
	if all != [3]int{16, 4, 8} || crowd != [3]int{2, 1, 1} {
		t.Errorf("gave %v slots, %v of them to one identity", all, crowd)
	}
}

func TestAProofHoldsOnlyForItsNetworkAndPeers(t *testing.T) {
	network, key := params.ID{1}, identity.FromSeed(identity.MLDSA65, [32]byte{1})
	signature, err := key.Sign(statement(network, "a", "b"))
	if err != nil {
		t.Fatal(err)
	}
	response, err := cbor.Marshal(proof{Key: key.Public(), Signature: signature})
	if err != nil || len(response) > identityProtocol.MaxResponse {
		t.Fatalf("%d bytes: %v", len(response), err)
	}
	holds := func(network params.ID, prover, asker p2p.PeerID) bool {
		got, err := verify(network, prover, asker, response)
		return err == nil && got == key.Public()
	}
	if !holds(network, "a", "b") {
		t.Error("the proof is refused")
	}
	if holds(params.ID{2}, "a", "b") || holds(network, "b", "a") || holds(network, "c", "b") || holds(network, "a", "c") {
		t.Error("the proof can be passed on")
	}
}
