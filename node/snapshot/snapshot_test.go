package snapshot

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/store"
	"github.com/repute-net/repute/store/smt"
	"github.com/repute-net/repute/store/storetest"
)

// manyRecords makes eight chunks.
const manyRecords = 20_000

func (w *world) finalize(height int, servers ...*peer) {
	w.final = Checkpoint{uint64(height), w.blocks[height-1].Header.Hash()}
	for _, server := range servers {
		w.must(server.chain.Finalize(w.t.Context(), w.final.Block))
	}
}

func TestAJoinerUsesTheTableInForceAndRefusesAReplayedEvent(t *testing.T) {
	simulate(t, 2, 0, func(t *testing.T, w *world) {
		// The table of block 50 is in force until block 63 brings in that of 60.
		w.grow(62)
		server := w.server()
		w.finalize(60, server)
		disk := store.NewMemory()
		joiner := w.open(disk, false).follow(server)
		joiner.reaches(60)
		joiner.stop()

		joiner = w.open(disk, false)
		view := joiner.chain.View()
		defer view.Close()
		seal, _, err := sealIn(view.State(), joiner.chain, view.Head().Header)
		w.must(err)
		if _, err := joiner.config.Tables.Sealed(t.Context(), joiner.config.Tables.Read(view), seal); err != nil || seal.Height != 50 {
			t.Errorf("after a restart, the table of block %d: %v", seal.Height, err)
		}
		old, err := joiner.chain.Check(w.blocks[57].Events[0])
		w.must(err)
		trial, err := view.Try(nextTime(joiner.chain))
		w.must(err)
		if err := trial.Apply(old); refusal.CodeOf(err) != chain.Replayed {
			t.Errorf("an event from before the snapshot gave %v", err)
		}
		if _, err := view.BlockAt(2); !errors.Is(err, chain.ErrPruned) {
			t.Errorf("an old block gave %v", err)
		}

		w.grow(75)
		server.take(w.blocks[62:])
		joiner.follow(server).reaches(60)
	})
}

func TestWithNoCommitteeOnlyADeepBlockOfTheHeaviestChainIsBelieved(t *testing.T) {
	simulate(t, 0, 0, func(_ *testing.T, w *world) {
		lighter := w.open(store.NewMemory(), true)
		for range 50 {
			forge.Mine(w.t, lighter.chain, nextTime(lighter.chain))
		}
		w.grow(63)
		w.open(store.NewMemory(), false).follow(lighter, w.server()).reaches(40)
	})
}

func TestAHeavierChainWithoutTheFinalBlockGivesNoSnapshot(t *testing.T) {
	simulate(t, 1, 0, func(t *testing.T, w *world) {
		heavier := w.open(store.NewMemory(), true)
		for range 70 {
			forge.Mine(t, heavier.chain, nextTime(heavier.chain))
		}
		w.must(heavier.chain.Finalize(t.Context(), heavier.chain.Head().Hash))
		w.grow(42)
		server := w.server()
		w.finalize(40, server)
		joiner := w.open(store.NewMemory(), false)
		for _, p := range []*peer{heavier, server} {
			_, err := joiner.host.Connect(t.Context(), w.link.Address(p.index))
			w.must(err)
		}
		joiner.join(t.Context())
		if head := joiner.chain.Head(); head.Hash != w.final.Block {
			t.Errorf("it adopted block %d, %s", head.Header.Height, head.Hash)
		}
	})
}

func TestReplayIsUsedWhenASnapshotIsUnwantedOrUnproved(t *testing.T) {
	for name, c := range map[string]struct {
		founders, height int
		archive          bool
	}{
		"a short chain":       {0, 22, false},
		"an archive node":     {0, 50, true},
		"no final checkpoint": {1, 50, false},
	} {
		t.Run(name, func(t *testing.T) {
			simulate(t, c.founders, 0, func(t *testing.T, w *world) {
				w.grow(c.height)
				server := w.server()
				// It offers snapshots, but can prove nothing final.
				w.must(server.chain.Finalize(t.Context(), server.chain.Head().Hash))
				w.open(store.NewMemory(), c.archive).follow(server).reaches(0)
			})
		})
	}
}

func TestABadChunkIsFetchedElsewhereAndItsSenderBanned(t *testing.T) {
	simulate(t, 0, manyRecords, func(t *testing.T, w *world) {
		w.grow(26)
		liar, honest := w.server(), w.server()
		var lies atomic.Int64
		liar.onChunk(func(_ partRequest, part []byte) ([]byte, error) {
			if len(part) > 0 {
				lies.Add(1)
				part[len(part)-1]++
			}
			return part, nil
		})
		joiner := w.open(store.NewMemory(), false)
		joiner.follow(liar, honest).reaches(20)
		w.soon("the liar is gone", func() bool {
			return !slices.ContainsFunc(joiner.host.Peers(), func(p p2p.Peer) bool { return p.ID == liar.host.ID() })
		})
		if _, err := joiner.host.Connect(t.Context(), w.link.Address(liar.index)); err == nil || lies.Load() == 0 {
			t.Errorf("after %d bad chunks, dialling their sender gave %v", lies.Load(), err)
		}
	})
}

func TestARestartFetchesOnlyTheMissingChunks(t *testing.T) {
	simulate(t, 0, manyRecords, func(t *testing.T, w *world) {
		w.grow(26)
		server, disk, restarted := w.server(), store.NewMemory(), make(chan struct{})
		var mu sync.Mutex
		var again []smt.Place
		server.onChunk(func(asked partRequest, part []byte) ([]byte, error) {
			select {
			case <-restarted:
				mu.Lock()
				defer mu.Unlock()
				again = append(again, asked.Place)
			default:
				if asked.Place.Bits>>62 > 0 {
					return nil, errNotOffered
				}
			}
			return part, nil
		})
		joiner := w.open(disk, false)
		_, err := joiner.host.Connect(t.Context(), w.link.Address(server.index))
		w.must(err)
		joiner.join(t.Context())
		if height := joiner.chain.Head().Header.Height; height != 0 {
			t.Fatalf("a part of a snapshot moved the head to %d", height)
		}
		joiner.stop()
		close(restarted)

		joiner = w.open(disk, false).follow(server)
		joiner.reaches(20)
		mu.Lock()
		defer mu.Unlock()
		if len(again) == 0 || slices.ContainsFunc(again, func(p smt.Place) bool { return p.Bits>>62 == 0 }) {
			t.Errorf("it had the first quarter, and asked for %x", again)
		}
	})
}

func TestANodeBehindWhatItsPeersKeepLeavesItsForkForASnapshot(t *testing.T) {
	simulate(t, 0, 0, func(t *testing.T, w *world) {
		w.grow(106)
		archive, disk := w.server(), store.NewMemory()
		pruned := w.open(disk, false).follow(archive)
		pruned.reaches(100)
		pruned.stop()
		archive.stop()

		own := store.NewMemory()
		behind := w.open(own, false)
		behind.take(w.blocks[:24])
		forge.Mine(t, behind.chain, nextTime(behind.chain).Add(time.Millisecond))
		behind.follow(w.open(disk, false)).reaches(100)
		w.soon("the old state is freed", func() bool {
			marker, err := behind.config.DB.Local().Get(stagedKey)
			return err == nil && marker == nil
		})
		staged, err := behind.config.DB.Staging()
		if err != nil || staged.Root() != (smt.Hash{}) {
			t.Errorf("something is still staged (%v)", err)
		}
	})
}

func TestAFailedWriteAtAnyPointLeavesTheOldChainOrTheNew(t *testing.T) {
	simulate(t, 0, 0, func(t *testing.T, w *world) {
		w.grow(26)
		server := w.server()
		for n, fired := 1, true; fired; n++ {
			disk := storetest.Wrap(store.NewMemory())
			joiner := w.open(disk, false)
			joiner.take(w.blocks[:2])
			_, err := joiner.host.Connect(t.Context(), w.link.Address(server.index))
			w.must(err)
			disk.Arm(storetest.FailWrite, n)
			joiner.join(t.Context())
			fired = disk.Fired()
			disk.Arm(storetest.FailWrite, 0)
			joiner.stop()

			reopened := w.open(disk, false)
			view := reopened.chain.View()
			height := view.Head().Header.Height
			if _, err := view.Verify(t.Context()); err != nil || height != 20 && (height != 2 || !fired) {
				t.Errorf("after write %d failed, the head is block %d: %v", n, height, err)
			}
			e, err := event.Decode(w.blocks[1].Events[0])
			w.must(err)
			if _, used, err := view.NonceUsed(e.From, e.Nonce); !used {
				t.Errorf("after write %d failed, a nonce is forgotten (%v)", n, err)
			}
			view.Close()
			reopened.stop()
		}
	})
}

func TestAManifestMustCoverTheRootExactly(t *testing.T) {
	var leaves []smt.Leaf
	for i := range 100 {
		leaves = append(leaves, smt.NewLeaf([]byte{byte(i)}, []byte{1}))
	}
	tree := smt.Tree{}.Update(leaves)
	good := encodeManifest(tree.Pieces(10))
	if _, err := decodeManifest(good, tree.Root()); err != nil {
		t.Fatal(err)
	}
	for i := range good {
		bad := slices.Clone(good)
		bad[i]++
		for _, raw := range [][]byte{bad, good[:i], append(slices.Clone(good), good[:i+1]...)} {
			if _, err := decodeManifest(raw, tree.Root()); err == nil {
				t.Fatalf("a manifest changed at byte %d passed", i)
			}
		}
	}
}
