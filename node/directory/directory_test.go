package directory_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/directory"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T, g *params.Genesis, key *identity.PrivateKey) *nodetest.Node {
	return nodetest.Start(t, nodetest.Options{Genesis: g, Key: key, NoRegister: true, NoMine: true})
}

func connect(t *testing.T, from, to *nodetest.Node) {
	t.Helper()
	_, err := from.Host().Connect(t.Context(), to.Host().Addrs()[0])
	must(t, err)
}

func finds(t *testing.T, n *nodetest.Node, id, name string) (entry wire.DirectoryEntry) {
	t.Helper()
	nodetest.Eventually(t, id+" is found as "+name, func() bool {
		var err error
		entry, err = n.Client.LookUp(t.Context(), id)
		return err == nil && entry.Record != nil && entry.Record.Name == name
	})
	return entry
}

func codeOf(err error) string {
	if failure, ok := errors.AsType[*client.Error](err); ok {
		return failure.Code
	}
	return string(refusal.CodeOf(err))
}

func TestAFreeIdentityIsFoundChangedAndWithdrawn(t *testing.T) {
	t.Parallel()
	g, key := nodetest.Genesis(t, 1), identity.FromSeed(identity.MLDSA65, [32]byte{1})
	free, reader := start(t, g, key), start(t, g, forge.Key(1))
	device := wire.DirectoryDevice{DID: identity.FromSeed(identity.MLDSA65, [32]byte{2}).Public().DID(), Headless: true}
	own, err := free.Client.PublishRecord(t.Context(), wire.PublishRequest{Name: new(" Night  owl "), Devices: &[]wire.DirectoryDevice{device}})
	must(t, err)
	finds(t, free, own.Words, "Night owl")
	if _, err := reader.Client.LookUp(t.Context(), own.Words); codeOf(err) != "not_found" {
		t.Errorf("before they met: %v", err)
	}

	connect(t, reader, free)
	for _, id := range []string{strings.ToUpper(strings.ReplaceAll(own.Words, "-", " ")), key.Public().DID()} {
		e := finds(t, reader, id, "Night owl")
		if e.DID != key.Public().DID() || e.OnChain || e.Authenticated || e.Trust != 0 || len(e.Devices) != 1 || e.Devices[0] != device {
			t.Errorf("got %+v", e)
		}
	}
	if _, err := free.Client.PublishRecord(t.Context(), wire.PublishRequest{Name: new("two\nlines")}); codeOf(err) != "bad_record" {
		t.Errorf("a name of two lines: %v", err)
	}

	backup := free.Directory().Own()
	_, err = free.Client.PublishRecord(t.Context(), wire.PublishRequest{Name: new("Lark")})
	must(t, err)
	if e := finds(t, reader, own.Words, "Lark"); len(e.Devices) != 1 {
		t.Error("changing the name lost the devices")
	}
	must(t, free.Directory().Restore(backup))
	finds(t, reader, own.Words, "Night owl")

	_, err = free.Client.WithdrawRecord(t.Context())
	must(t, err)
	nodetest.Eventually(t, "the record is gone", func() bool {
		_, err := reader.Client.LookUp(t.Context(), own.Words)
		return codeOf(err) == "not_found"
	})
}

func TestTheChainDecidesWhoseWordsTheyAre(t *testing.T) {
	t.Parallel()
	old := forge.Key(1)
	n, words := start(t, nodetest.Genesis(t, 1), old), old.Public().Account().Words()
	_, err := n.Client.PublishRecord(t.Context(), wire.PublishRequest{Name: new("Founder")})
	must(t, err)
	if e := finds(t, n, words.String(), "Founder"); !e.OnChain || !e.Authenticated || e.Trust == 0 {
		t.Errorf("got %+v", e)
	}
	peer := start(t, n.Genesis(), forge.Key(50))
	connect(t, peer, n)
	proves := func(key *identity.PrivateKey) {
		nodetest.Eventually(t, "the peer knows the node's key", func() bool {
			peers, err := peer.Standing().Peers()
			return err == nil && len(peers) == 1 && peers[0].Key == key.Public() && peers[0].Trust > 0
		})
	}
	proves(old)
	next, err := n.NextKey(identity.MLDSA65)
	must(t, err)
	if err := n.Directory().Judge(next, words); refusal.CodeOf(err) != directory.BadRecord {
		t.Errorf("a stranger with the words: %v", err)
	}

	for nonce := pow.Nonce(0); ; nonce++ {
		draft, err := custody.RotateDraft(n.Genesis().ID(), old.Public(), next, n.Chain().Head().Hash, nonce)
		must(t, err)
		if _, err = n.Submit(t.Context(), n.Sign(t, old, draft).Bytes()); err == nil {
			break
		} else if nonce > 5000 {
			t.Fatal(err)
		}
	}
	n.Confirm(t)
	proves(next)
	if e := finds(t, peer, next.Public().DID(), "Founder"); e.Words != words.String() || e.DID != next.Public().DID() {
		t.Errorf("after the rotation: %+v", e)
	}
	if err := n.Directory().Judge(old, words); refusal.CodeOf(err) != rule.FrozenKey {
		t.Errorf("the old key's record: %v", err)
	}
	if _, err := n.Client.LookUp(t.Context(), old.Public().DID()); codeOf(err) != string(rule.FrozenKey) {
		t.Errorf("looking the old key up: %v", err)
	}
}
