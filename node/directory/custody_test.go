package directory_test

import (
	"slices"
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
)

func TestARetiredKeysRecordIsNoLongerBelieved(t *testing.T) {
	t.Parallel()
	key := forge.Key(1)
	n, words := start(t, nodetest.Genesis(t, 1), key), key.Public().Account().Words()
	_, err := n.Client.PublishRecord(t.Context(), wire.PublishRequest{Name: new("Founder")})
	must(t, err)
	finds(t, n, words.String(), "Founder")

	statement, err := custody.NewRevocation(n.Genesis().ID(), key.Public(), key.Sign)
	must(t, err)
	n.Enact(t, forge.Key(50), statement.Draft())

	// The node still holds its copy, which has two days to run.
	for _, id := range []string{words.String(), key.Public().DID()} {
		e, err := n.Client.LookUp(t.Context(), id)
		if err != nil || e.Record != nil || !e.OnChain || !e.Revoked || e.Authenticated || e.Trust != 0 {
			t.Errorf("%s: got %+v, %v", id, e, err)
		}
	}
	if err := n.Directory().Judge(key, words); refusal.CodeOf(err) != rule.Revoked {
		t.Errorf("a new record from a peer: %v", err)
	}
	if _, err := n.Client.PublishRecord(t.Context(), wire.PublishRequest{}); codeOf(err) != string(rule.Revoked) {
		t.Errorf("publishing again: %v", err)
	}
	if own, err := n.Client.WithdrawRecord(t.Context()); err != nil || own.Published {
		t.Errorf("withdrawing: got %+v, %v", own, err)
	}
}

func TestALookupListsTheDevicesOnTheChain(t *testing.T) {
	t.Parallel()
	key, laptop, server := forge.Key(1), forge.Key(50), identity.FromSeed(identity.MLDSA65, [32]byte{3})
	n, words := start(t, nodetest.Genesis(t, 1), key), key.Public().Account().Words()
	lists := func(id string, want ...wire.DirectoryDevice) {
		t.Helper()
		e, err := n.Client.LookUp(t.Context(), id)
		if err != nil || e.Words != words.String() || e.DID != key.Public().DID() || !slices.Equal(e.Devices, want) {
			t.Errorf("got %+v, %v; want the devices %+v", e, err, want)
		}
	}
	active, headless := wire.DirectoryDevice{DID: laptop.Public().DID()}, wire.DirectoryDevice{DID: server.Public().DID(), Headless: true}
	n.AddDevice(t, key, laptop, rule.Active)
	n.AddDevice(t, key, server, rule.Headless)
	for _, id := range []string{words.String(), key.Public().DID(), active.DID, headless.DID} {
		lists(id, active, headless)
	}
	for _, device := range []*identity.PrivateKey{laptop, server} {
		if err := n.Directory().Judge(device, words); refusal.CodeOf(err) != rule.NotPermitted {
			t.Errorf("a device's record: %v", err)
		}
	}
	if _, err := n.Client.PublishRecord(t.Context(), wire.PublishRequest{Devices: &[]wire.DirectoryDevice{active}}); codeOf(err) != "bad_record" {
		t.Errorf("devices on its own word: %v", err)
	}

	_, err := n.Client.PublishRecord(t.Context(), wire.PublishRequest{Name: new("Founder")})
	must(t, err)
	n.Enact(t, key, custody.RemoveDraft(laptop.Public().Account()))
	lists(words.String(), headless)
	if _, err := n.Client.LookUp(t.Context(), active.DID); codeOf(err) != string(rule.FrozenKey) {
		t.Errorf("looking a removed device up: %v", err)
	}
	nodetest.Eventually(t, "the record follows the chain", func() bool {
		devices := n.Directory().Own().Record.Devices
		return len(devices) == 1 && devices[0].Key == server.Public()
	})
}
