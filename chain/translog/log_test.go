package translog_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/store"
)

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func blank() *store.Overlay { return store.NewOverlay(store.NewMemory().View()) }

// world keeps a log beside its reference.
type world struct {
	t           testing.TB
	random      *rand.ChaCha8
	state, data *store.Overlay
	want        reference
	blocks      []block
}

type block struct {
	before store.Mark
	events int
}

func newWorld(tb testing.TB) *world {
	return &world{t: tb, random: rand.NewChaCha8([32]byte{1}), state: blank(), data: blank()}
}

func (w *world) connect(events int) {
	ids := make([]event.ID, events)
	for i := range ids {
		_, _ = w.random.Read(ids[i][:])
		w.want = w.want.with(append([]byte{0x01, 0x80, 0x04, 0x12, 0x20}, ids[i][:]...))
	}
	w.blocks = append(w.blocks, block{w.state.Mark(), events})
	must(w.t, translog.Append(w.state, w.data, uint64(len(w.blocks)), ids))
}

func (w *world) disconnect() {
	last := w.blocks[len(w.blocks)-1]
	w.state.Rollback(last.before)
	must(w.t, translog.Remove(w.state, w.data, uint64(len(w.blocks)), last.events))
	w.blocks, w.want = w.blocks[:len(w.blocks)-1], w.want[:len(w.want)-last.events]
}

func (w *world) open() *translog.Log {
	log, err := translog.Open(w.state, w.data)
	must(w.t, err)
	return log
}

// proves compares the proofs for a leaf, and for the tree that it ends, with the reference.
func (w *world) proves(index, size int) {
	w.t.Helper()
	log, tree := w.open(), w.want[:size]
	in, err := log.ProveInclusion(uint64(index), uint64(size))
	must(w.t, err)
	must(w.t, in.Verify(tree[index]))
	con, err := log.ProveConsistency(uint64(index+1), uint64(size))
	must(w.t, err)
	must(w.t, con.Verify())
	if in.Root != tree.root() || !slices.Equal(in.Path, tree.inclusion(index)) || !slices.Equal(con.Path, tree.consistency(index+1, true)) {
		w.t.Fatalf("leaf %d of %d: the proofs are not the reference's", index, size)
	}
}

func (w *world) checks() {
	w.t.Helper()
	must(w.t, w.open().Check(w.t.Context(), func(uint64, event.ID) error { return nil }))
}

func TestProofsMatchAnIndependentTreeAcrossReorganizations(t *testing.T) {
	w := newWorld(t)
	dice := rand.New(w.random)
	for range 120 {
		if len(w.blocks) > 0 && dice.IntN(5) < 2 {
			w.disconnect()
		} else {
			w.connect([]int{0, 1, 1, 7, 255, 256, 257, 600}[dice.IntN(8)])
		}
		size, root, err := translog.Head(w.state)
		if err != nil || size != uint64(len(w.want)) || root != w.want.root() {
			t.Fatalf("the head is %d, %x, %v", size, root, err)
		}
		if size > 0 {
			within := 1 + dice.IntN(int(size))
			w.proves(dice.IntN(within), within)
		}
	}
	w.checks()
	for len(w.blocks) > 0 {
		if size, err := w.open().SizeAt(uint64(len(w.blocks) - 1)); err != nil || int(size) != len(w.want)-w.blocks[len(w.blocks)-1].events {
			t.Fatalf("the size before block %d is %d, %v", len(w.blocks), size, err)
		}
		w.disconnect()
	}
	must(t, w.data.Scan(nil, nil, func(key, _ []byte) (bool, error) {
		t.Errorf("record %x outlived its block", key)
		return true, nil
	}))
}

func TestTilesAndProofsAtTheThirdLevel(t *testing.T) {
	w := newWorld(t)
	w.connect(65535)
	w.connect(9)
	w.disconnect()
	w.connect(300)
	w.checks()
	w.proves(65535, 65537)
	w.proves(255, 65835)
	top := w.want[:65536].root()
	if tile, err := w.open().Tile("2/000.p/1", 65835); err != nil || !slices.Equal(tile, top[:]) {
		t.Errorf("got %x, %v", tile, err)
	}
	for path, want := range map[string]error{
		"1/000": nil, "0/256": nil, "entries/257.p/43": nil, "0/003.p/1": nil,
		"0/257": translog.ErrRange, "0/257.p/44": translog.ErrRange, "0/000.p/256": translog.ErrRange, "2/000.p/2": translog.ErrRange,
		"0/x001/000": translog.ErrRange, "0/x072/x057/x594/x037/x927/936": translog.ErrRange,
		"0/x000/001": translog.ErrTilePath, "00/000": translog.ErrTilePath, "0/1": translog.ErrTilePath, "0/000.p/0": translog.ErrTilePath,
	} {
		if _, err := w.open().Tile(path, 65835); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", path, err, want)
		}
	}
}

func TestAJoinerProvesNewLeavesAtOnceAndTakesOnlyTrueOldOnes(t *testing.T) {
	w := newWorld(t)
	w.connect(9000)
	source := w.open()
	w.data = blank()
	w.connect(500)
	w.proves(9000, 9500)
	w.checks()
	if _, err := w.open().ProveInclusion(8999, 9500); !errors.Is(err, translog.ErrIncomplete) {
		t.Fatalf("an old leaf: %v", err)
	}
	for w.open().Missing() > 0 {
		piece, err := source.Piece(w.open().Missing())
		must(t, err)
		bad := [][]byte{nil, piece[:len(piece)-32], append(slices.Clone(piece), 0)}
		for _, at := range []int{7, 8, len(piece) - 1} {
			bad = append(bad, slices.Clone(piece))
			bad[len(bad)-1][at] ^= 1
		}
		for i, piece := range bad {
			before := w.data.Mark()
			if _, _, err := translog.Fill(w.state, w.data, piece); !errors.Is(err, translog.ErrBadPiece) || w.data.Mark() != before {
				t.Fatalf("bad piece %d: %v", i, err)
			}
		}
		_, _, err = translog.Fill(w.state, w.data, piece)
		must(t, err)
		w.checks()
	}
	for _, index := range []int{0, 4095, 4096, 8999} {
		w.proves(index, 9500)
	}
}

// BenchmarkAppend reports the log's keys and values, without the event index.
func BenchmarkAppend(b *testing.B) {
	const events = 2000
	state, data, ids := blank(), blank(), make([]event.ID, events)
	var height uint64
	for b.Loop() {
		height++
		must(b, translog.Append(state, data, height, ids))
	}
	var bytes int
	must(b, data.Scan(nil, nil, func(key, value []byte) (bool, error) {
		bytes += len(key) + len(value)
		return true, nil
	}))
	b.ReportMetric(float64(bytes)/float64(height*events), "stored-B/event")
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(height*events), "ns/event")
}
