package sim_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"testing"
	"time"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/blobs"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/p2p/simlink"
	"github.com/repute-net/repute/store"
	"github.com/repute-net/repute/testnet/sim"
)

var slowBlobs = sim.Options{Set: []string{"block_seconds=3600"}, Heartbeat: 10 * time.Minute, Link: simlink.Settings{KeepAlive: 10 * time.Minute}}

func putBlob(t *testing.T, n *sim.Node, data []byte) cid.Cid {
	t.Helper()
	c, err := n.Blobs().Put(t.Context(), data)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func expectBlob(t *testing.T, b *blobs.Blobs, want []byte) {
	t.Helper()
	if got, err := b.Get(t.Context(), blobid.Of(want)); err != nil || !bytes.Equal(got, want) {
		t.Fatalf("got %d bytes of %d: %v", len(got), len(want), err)
	}
}

func blobInfo(n *sim.Node, c cid.Cid) blobs.Info {
	info, _ := n.Blobs().Stat(c) // zero if it is not held
	return info
}

func linked(host, other *p2p.Host) bool {
	return slices.ContainsFunc(host.Peers(), func(p p2p.Peer) bool { return p.ID == other.ID() })
}

func TestABlobIsFoundThroughTheDHTAfterRestartsAndDays(t *testing.T) {
	sim.Run(t, slowBlobs, func(t *testing.T, net *sim.Network) {
		hub := net.Add()
		holder := net.Add(hub)
		data := bytes.Repeat([]byte("evidence "), 70_000)
		c := putBlob(t, holder, data)
		holder.Kill()
		hub.Kill()
		hub.Start()
		holder.Start()
		time.Sleep(p2p.ProviderLifetime + 2*time.Hour)

		host := net.Visit(hub)
		db, err := store.OpenBackend(store.NewMemory(), net.Genesis.ID())
		if err != nil {
			t.Fatal(err)
		}
		defer db.Close()
		reader, err := blobs.Open(blobs.Config{Host: host, Local: db.Local(), Log: slog.New(slog.DiscardHandler)})
		if err != nil {
			t.Fatal(err)
		}
		// Kademlia checks a new peer before it routes through it.
		time.Sleep(time.Second)
		if linked(host, holder.Host()) {
			t.Fatal("the reader is connected to the holder already")
		}
		expectBlob(t, reader, data)

		if _, err := reader.GetAtMost(t.Context(), c, 1000); refusal.CodeOf(err) != blobs.TooLarge {
			t.Errorf("over the caller's limit: %v", err)
		}
		if _, err := reader.Get(t.Context(), blobid.Of([]byte("unknown"))); refusal.CodeOf(err) != blobs.NotFound {
			t.Errorf("a blob that nobody has: %v", err)
		}
		if err := hub.Blobs().MirrorAtMost(t.Context(), c, blobs.MaxBytes); err != nil {
			t.Fatal(err)
		}
		holder.Kill()
		expectBlob(t, reader, data)
	})
}

func TestAPeerThatSendsWrongBytesIsPassedOverAndBanned(t *testing.T) {
	sim.Run(t, slowBlobs, func(t *testing.T, net *sim.Network) {
		reader := net.Add()
		holder := net.Add(reader)
		putBlob(t, holder, []byte("the whole truth"))
		// Its claim is the smaller, so it is tried first.
		liar, lie := net.Visit(reader), []byte("a lie")
		for name, answer := range map[string][]byte{"blob-size/1": binary.BigEndian.AppendUint32(nil, uint32(len(lie))), "blob-range/1": lie} {
			liar.Handle(p2p.Protocol{Name: name, MaxRequest: 64, MaxResponse: 64}, func(context.Context, p2p.PeerID, []byte) ([]byte, error) { return answer, nil })
		}
		net.Until("all are connected", func() bool { return linked(reader.Host(), liar) && linked(reader.Host(), holder.Host()) })

		expectBlob(t, reader.Blobs(), []byte("the whole truth"))
		if err := reader.Host().Locate(t.Context(), liar.ID()); !errors.Is(err, p2p.ErrBanned) || !linked(reader.Host(), holder.Host()) {
			t.Errorf("dialling the liar: %v; the peers are %v", err, reader.Host().Peers())
		}
	})
}

func TestAKeeperServesWithinItsQuotaAfterTheOwnerHasGone(t *testing.T) {
	sim.Run(t, sim.Options{Founders: 1}, func(t *testing.T, net *sim.Network) {
		keeper := net.Add()
		owner, reader := net.Add(keeper), net.Add(keeper)
		const quota = 256
		first := putBlob(t, owner, []byte("a list"))
		net.Until("the keeper has a copy", func() bool { return blobInfo(owner, first).Keepers == 1 })
		for i := range quota + 2 {
			putBlob(t, owner, fmt.Append(nil, "list ", i))
		}
		net.Until("the quota is full", func() bool { return len(keeper.Blobs().List()) >= quota })
		time.Sleep(time.Minute)
		if kept, untrusted := len(keeper.Blobs().List()), len(reader.Blobs().List()); kept != quota || untrusted != 0 {
			t.Errorf("the keeper holds %d blobs, and a peer without trust %d", kept, untrusted)
		}
		if info := blobInfo(keeper, first); info.Kind != blobs.Kept || info.For != owner.Account() {
			t.Errorf("the keeper holds %+v", info)
		}

		keep := p2p.Protocol{Name: "blob-keep/1", MaxRequest: 36, MaxResponse: 1}
		request := binary.BigEndian.AppendUint32(first.Hash()[2:], 6)
		if _, err := net.Visit(keeper).Request(t.Context(), keeper.Host().ID(), keep, request); !errors.Is(err, p2p.ErrRefused) {
			t.Errorf("a push from a peer with no identity: %v", err)
		}

		gone := keeper.Host()
		owner.Kill()
		keeper.Kill()
		net.Until("the reader has lost the keeper", func() bool { return !linked(reader.Host(), gone) })
		keeper.Start()
		net.Until("the keeper is back", func() bool { return linked(reader.Host(), keeper.Host()) })
		expectBlob(t, reader.Blobs(), []byte("a list"))
	})
}
