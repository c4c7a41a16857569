package anonymous_test

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/anonymous"
	"github.com/repute-net/repute/node/client/threshold"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/custody"
)

// verifiers are the site's node and the genesis alone, at one time.
func (w *world) verifiers(now time.Time) []func(wire.ThresholdProof, threshold.Want) error {
	node := serviceOf(w.site, anon.Secret{}, now)
	return []func(wire.ThresholdProof, threshold.Want) error{
		func(p wire.ThresholdProof, r threshold.Want) error { return w.verify(node, p, r) },
		func(p wire.ThresholdProof, r threshold.Want) error {
			_, err := threshold.Verify(w.genesis, p, r, now)
			return err
		},
	}
}

func TestAProofAnswersItsOwnRequestOnly(t *testing.T) {
	w := newWorld(t, 1)
	w.publish()
	proof := w.prove(forum)
	// relabelled is the same setup under another CID, with the label unsafe taken off.
	relabelled := bytes.Replace(w.setup.Keys, []byte("true"), []byte("false"), 1)
	const shop = "https://shop.example"

	type attempt struct {
		wire.ThresholdProof
		want threshold.Want
	}
	for _, verify := range w.verifiers(time.Now()) {
		for _, c := range []struct {
			name   string
			code   refusal.Code
			change func(*attempt)
		}{
			{"nothing", "", func(*attempt) {}},
			{"another spelling of the site", "", func(a *attempt) { a.want.Audience = "https://Forum.example:443/" }},
			{"a smaller demand", "", func(a *attempt) { a.want.Bar = anon.Bar{} }},
			{"another site", threshold.WrongAudience, func(a *attempt) { a.want.Audience = shop }},
			{"a rewritten site", threshold.False, func(a *attempt) { a.want.Audience, a.Audience = shop, shop }},
			{"another nonce", threshold.WrongNonce, func(a *attempt) { a.want.Nonce = "m" }},
			{"a rewritten nonce", threshold.False, func(a *attempt) { a.want.Nonce, a.Nonce = "m", "m" }},
			{"no nonce", threshold.Malformed, func(a *attempt) { a.want.Nonce, a.Nonce = "", "" }},
			{"a provider", threshold.OtherProvider, func(a *attempt) { a.want.Provider = shop }},
			{"another network", threshold.OtherNetwork, func(a *attempt) { a.Network = strings.Repeat("0", 64) }},
			{"a higher demand", threshold.LowerBar, func(a *attempt) { a.want.Bar.Balance++ }},
			{"a rewritten bar", threshold.False, func(a *attempt) { a.Bar.Balance++ }},
			{"a rewritten nullifier", threshold.False, func(a *attempt) { a.Nullifier = a.Root.Hash }},
			{"no checkpoint", threshold.UnknownRoot, func(a *attempt) { a.Checkpoint = nil }},
			{"an unsigned checkpoint", threshold.UnknownRoot, func(a *attempt) {
				a.Checkpoint = new(*a.Checkpoint)
				a.Checkpoint.Final.Checkpoint.LogSize++
			}},
			{"unpinned keys", threshold.OtherKeys, func(a *attempt) { a.Keys, a.KeysBlob = blobid.Of(relabelled).String(), relabelled }},
			{"other pinned keys", threshold.OtherKeys, func(a *attempt) { a.want.Keys = blobid.Of(relabelled) }},
			{"a swapped blob", threshold.BadKeys, func(a *attempt) { a.KeysBlob = relabelled }},
		} {
			a := attempt{proof, forum}
			c.change(&a)
			if err := verify(a.ThresholdProof, a.want); refusal.CodeOf(err) != c.code || c.code == "" && err != nil {
				t.Errorf("with %s, want the code %q, got %q: %v", c.name, c.code, refusal.CodeOf(err), err)
			}
		}
	}

	offline, changed := w.verifiers(time.Now())[1], proof
	changed.Keys, changed.KeysBlob = blobid.Of(relabelled).String(), relabelled
	changed.Ruleset = bytes.Replace(proof.Ruleset, []byte(proof.Keys), []byte(changed.Keys), 1)
	refuses(t, offline(changed, forum), threshold.Malformed, "not the one that its checkpoint signs")
	changed.Ruleset = nil
	refuses(t, offline(changed, forum), threshold.NoKeys, "no ruleset pins")
	changed = proof
	changed.Root.Hash = proof.Nullifier
	refuses(t, offline(changed, forum), threshold.UnknownRoot, "not the one that its checkpoint signs")

	signIn := forum
	signIn.Provider, signIn.Nonce = shop, "m"
	again := w.prove(signIn)
	must(t, w.verify(w.site.Anonymous(), again, signIn))
	if again.Nullifier != proof.Nullifier || again.KeysBlob != nil || again.Checkpoint.Bindings != nil {
		t.Errorf("a sign-in's proof has another nullifier, or more than a node needs: %+v", again)
	}
	size := func(p wire.ThresholdProof) int {
		raw, err := json.Marshal(p)
		must(t, err)
		return len(raw)
	}
	bare, trailed := proof, proof
	bare.Checkpoint, bare.KeysBlob, bare.Ruleset, trailed.KeysBlob, trailed.Ruleset = nil, nil, nil, nil, nil
	final := bare
	final.Checkpoint = &finality.Trail{Final: proof.Checkpoint.Final}
	t.Logf("bytes of JSON: %d bare, %d with the checkpoint, %d with the trail, %d as a file; the proving key has %d",
		size(bare), size(final), size(trailed), size(proof), len(w.setup.ProvingKey))
	if size(bare) > 1000 {
		t.Errorf("a proof has %d bytes", size(bare))
	}
}

func TestARevokedIdentitysProofsStopWithinTheRootsLife(t *testing.T) {
	w := newWorld(t, 1)
	w.publish()
	revocation, err := custody.NewRevocation(w.genesis.ID(), alice.Public(), alice.Sign)
	must(t, err)
	w.site.Enact(t, founder, revocation.Draft())
	deadline := time.UnixMilli(w.site.Chain().Head().Header.Time).Add(w.genesis.Params.AnonRootLife())
	w.advance()

	// The revocation is not final, so this is the last tree that has her.
	last := w.prove(forum)
	for _, verify := range w.verifiers(threshold.Expiry(&w.genesis.Params, last.Root)) {
		must(t, verify(last, forum))
	}
	for _, verify := range w.verifiers(deadline.Add(time.Millisecond)) {
		refuses(t, verify(last, forum), threshold.Expired, "3600 seconds")
	}
	_, err = serviceOf(w.site, alice.Secret(), deadline.Add(time.Millisecond)).Prove(t.Context(), forum, nil)
	refuses(t, err, anonymous.NotYet, "expired")

	w.advance()
	_, err = w.wallet.Prove(t.Context(), forum, nil)
	refuses(t, err, anonymous.NoLeaf, "revoked")
}

func TestWithoutACommitteeTheVerifiersNodeDerivesTheRoot(t *testing.T) {
	w := newWorld(t, 0)
	_, err := w.wallet.Prove(t.Context(), forum, nil)
	refuses(t, err, anonymous.NotYet, "tree")
	w.publish()
	proof := w.prove(forum)
	verifiers := w.verifiers(time.Now())
	must(t, verifiers[0](proof, forum))
	refuses(t, verifiers[1](proof, forum), threshold.NoCommittee, "full node")

	// A true proof of a tree that this network never had.
	keys, err := w.site.Anonymous().Keys(t.Context(), w.keys)
	must(t, err)
	prover, err := keys.Prover(w.setup.ProvingKey)
	must(t, err)
	secret, network := anon.Secret{9}, w.genesis.ID()
	tree, _, err := anon.Tree{}.Update(t.Context(), []anon.Leaf{{Commitment: secret.Commitment(network), Facts: anon.Facts{Balance: 99}}})
	must(t, err)
	proof.Root.Hash, proof.Nullifier = tree.Root(), secret.Nullifier(network, forum.Audience)
	proof.Proof, err = prover.Prove(anon.Claim{
		Network: network, Root: proof.Root, Bar: forum.Bar, Audience: forum.Audience, Nonce: forum.Nonce, Nullifier: proof.Nullifier,
	}, secret, tree.Path(0))
	must(t, err)
	refuses(t, verifiers[0](proof, forum), threshold.UnknownRoot, "another root")
}

func TestTheCrowdWarnsAndSaysWhatIsMissing(t *testing.T) {
	w := newWorld(t, 0)
	w.publish()
	says := func(s *anonymous.Service, r threshold.Want, meets bool, size int, phrases ...string) {
		t.Helper()
		crowd, err := s.Crowd(t.Context(), r, nil)
		must(t, err)
		lines := slices.Concat(crowd.Reasons, crowd.Warnings)
		if crowd.Meets != meets || crowd.Size != size || !slices.EqualFunc(lines, phrases, strings.Contains) {
			t.Errorf("want meets=%v among %d with %q, got %+v", meets, size, phrases, crowd)
		}
	}
	wallet := w.wallet
	says(wallet, forum, true, 1, "ONLY identity", "unsafe")
	says(wallet, threshold.Want{Bar: anon.Bar{Balance: 1, Hiring: 60, Member: true}}, false, 0,
		"its score in hiring is 0, and 60 is needed", "not a member", "unsafe")
	says(serviceOf(w.site, anon.Secret{9}, time.Now()), forum, false, 1, "another secret", "only one", "unsafe")

	chosen, err := w.site.Blobs().Put(t.Context(), bytes.Replace(w.setup.Keys, []byte("true"), []byte("false"), 1))
	must(t, err)
	says(wallet, threshold.Want{Keys: chosen}, true, 1, "ONLY", "the site chose")
	_, err = wallet.Keys(t.Context(), blobid.Of(w.setup.ProvingKey))
	refuses(t, err, anonymous.KeysMissing, "4096 bytes")

	// The pinned keys outlast their publisher, and a site's own are not kept.
	peer := nodetest.Start(t, nodetest.Options{Genesis: w.genesis, Key: alice, NoRegister: true, NoMine: true})
	_, err = peer.Host().Connect(t.Context(), w.site.Host().Addrs()[0])
	must(t, err)
	nodetest.Eventually(t, "the peer has mirrored the keys", func() bool { return peer.Anonymous().Mirror(t.Context()) == nil })
	_, err = peer.Anonymous().Keys(t.Context(), chosen)
	must(t, err)
	for _, blob := range [][]byte{w.setup.Keys, w.setup.ProvingKey} {
		must(t, w.site.Blobs().Remove(blobid.Of(blob)))
	}
	must(t, w.site.Blobs().Remove(chosen))
	restarted := serviceOf(peer, alice.Secret(), time.Now())
	keys, err := restarted.Keys(t.Context(), w.keys)
	must(t, err)
	_, err = peer.Blobs().Get(t.Context(), keys.ProvingKey)
	must(t, err)
	_, err = restarted.Keys(t.Context(), chosen)
	refuses(t, err, anonymous.KeysMissing, "no peer")
}

func TestAProofOfOneNetworkFailsOnAnother(t *testing.T) {
	w := newWorld(t, 0)
	w.publish()
	proof := w.prove(forum)
	other := nodetest.Start(t, nodetest.Options{Genesis: nodetest.Genesis(t, 0), Key: founder, NoRegister: true, NoMine: true})
	want := forum
	want.Keys = w.keys
	verifier := serviceOf(other, anon.Secret{}, time.UnixMilli(proof.Root.Time))
	refuses(t, w.verify(verifier, proof, want), threshold.OtherNetwork, "another network")
	proof.Network = other.Genesis().HexID()
	refuses(t, w.verify(verifier, proof, want), threshold.False, "does not hold")
}
