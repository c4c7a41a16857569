package period

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"log/slog"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

var clockKey = []byte("clock")

// rig is a node whose state is the height of its head, and whose tables copy
// that into enough rows to fill several chunks.
type rig struct {
	*testing.T
	genesis  *params.Genesis
	backend  *store.Memory
	db       *store.DB
	chain    *chain.Chain
	stop     func()
	computed atomic.Int64
	// gate, unless nil, holds each calculation until it is closed.
	gate chan struct{}
	skew uint64
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) recipe() Recipe {
	return Recipe{
		First: func(*rule.View) (Columns, error) { return nil, nil },
		Compute: func(_ context.Context, state store.Reader, _ *params.Params, _ *chain.BlockContext) (Columns, error) {
			if r.computed.Add(1); r.gate != nil {
				<-r.gate
			}
			clock, err := state.Get(clockKey)
			column := NewColumn(8)
			for n := range uint32(80_000) {
				var a identity.Account
				binary.BigEndian.PutUint32(a[:], n)
				column.Append(a, binary.BigEndian.AppendUint64(nil, binary.BigEndian.Uint64(clock)+r.skew))
			}
			return Columns{"clock": column}, err
		},
	}
}

func (r *rig) change(state *store.Overlay, block *chain.BlockContext) *rule.Change {
	state.Put(clockKey, binary.BigEndian.AppendUint64(nil, block.Height))
	return &rule.Change{View: &rule.View{State: state, Params: &r.genesis.Params, Block: block}, Overlay: state}
}

func (r *rig) Genesis(state *store.Overlay) error {
	return r.recipe().begin(r.change(state, &chain.BlockContext{}), r.genesis)
}

func (r *rig) BeginBlock(state *store.Overlay, block *chain.BlockContext) error {
	return r.recipe().turn(r.change(state, block))
}

func (r *rig) Prepare(*event.Event) (chain.Action, error) { return nil, errors.ErrUnsupported }

func (r *rig) view(head *chain.View) *rule.View {
	return &rule.View{State: head.State(), Params: &r.genesis.Params, Block: head.Next(time.Now())}
}

func (r *rig) restart() {
	r.stop()
	var err error
	r.db, err = store.OpenBackend(r.backend, r.genesis.ID())
	r.must(err)
	r.chain, err = chain.Open(r.db, r.genesis, r, nil)
	r.must(err)
	ctx, cancel := context.WithCancel(r.Context())
	done := make(chan error, 1)
	keeper := &Keeper{Recipe: r.recipe(), Chain: r.chain, Read: r.view, Log: slog.New(slog.DiscardHandler)}
	go func() { done <- keeper.Run(ctx) }()
	r.stop = func() {
		cancel()
		r.must(errors.Join(<-done, r.db.Close()))
	}
	synctest.Wait()
}

func inRig(t *testing.T, founders []identity.PublicKey, test func(*rig)) {
	synctest.Test(t, func(t *testing.T) {
		r := &rig{T: t, backend: store.NewMemory(), stop: func() {}}
		var err error
		r.genesis, err = params.New(forge.Genesis(t).Params, founders, time.Now())
		r.must(err)
		r.restart()
		defer func() { r.stop() }()
		test(r)
	})
}

var oneFounder = []identity.PublicKey{forge.Key(1).Public()}

func (r *rig) mineTo(height uint64) {
	for r.chain.Head().Header.Height < height {
		time.Sleep(time.Second)
		forge.Mine(r.T, r.chain, time.Now())
		synctest.Wait()
	}
}

func (r *rig) inForce() (*Table, error) {
	head := r.chain.View()
	defer head.Close()
	return r.recipe().InForce(r.Context(), r.view(head))
}

func (r *rig) expect(height uint64, computed int64) {
	r.Helper()
	table, err := r.inForce()
	r.must(err)
	cell := table.Column("clock").Cell(identity.Account{})
	if table.Height() != height || height > 0 && binary.BigEndian.Uint64(cell) != height || r.computed.Load() != computed {
		r.Fatalf("got the table of %d, holding %v, after %d calculations; want %d after %d", table.Height(), cell, r.computed.Load(), height, computed)
	}
}

func (r *rig) chunks() (keys [][]byte) {
	r.must(r.db.Local().Scan([]byte(LocalPrefix), nil, func(key, _ []byte) (bool, error) {
		keys = append(keys, key)
		return true, nil
	}))
	return keys
}

func TestBlocksAndReadsGoOnWhileTheNextTableIsComputed(t *testing.T) {
	inRig(t, oneFounder, func(r *rig) {
		r.gate = make(chan struct{})
		r.mineTo(12)
		r.expect(0, 1)
		close(r.gate)
		r.mineTo(13)
		r.expect(10, 1)
	})
}

func TestARestartComputesNothingAgainAndOldTablesLeaveTheDisk(t *testing.T) {
	inRig(t, oneFounder, func(r *rig) {
		r.mineTo(51)
		if got := len(r.chunks()); got != 3*cachedTables {
			t.Errorf("the disk holds %d chunks, want %d tables of 3", got, cachedTables)
		}
		r.restart()
		r.expect(40, 5)
		r.mineTo(53)
		r.expect(50, 5)
	})
}

func TestAHalfWrittenTableIsComputedAgainAndRepaired(t *testing.T) {
	inRig(t, oneFounder, func(r *rig) {
		r.mineTo(19)
		r.must(r.db.Local().Delete(r.chunks()[2]))
		r.restart()
		r.expect(10, 2)
		r.restart()
		r.expect(10, 2)
	})
}

func TestATableThatDiffersFromItsSealIsNeverUsed(t *testing.T) {
	inRig(t, oneFounder, func(r *rig) {
		r.mineTo(15)
		r.skew = 1
		head := r.chain.View()
		_, err := head.Verify(r.Context())
		head.Close()
		if flaw, ok := errors.AsType[*chain.Flaw](err); !ok || flaw.Height != 13 {
			t.Errorf("a replay that computes another table found %v, want a flaw at 13", err)
		}
		r.must(r.db.Local().Delete(r.chunks()[0]))
		r.restart()
		if _, err := r.inForce(); !errors.Is(err, store.ErrDamaged) {
			t.Errorf("got %v, want damage", err)
		}
	})
}

func TestANetworkWithoutFoundersComputesNothing(t *testing.T) {
	inRig(t, nil, func(r *rig) {
		r.mineTo(25)
		r.expect(0, 0)
	})
}

func FuzzATableHasOneEncoding(f *testing.F) {
	column := NewColumn(1)
	column.Append(identity.Account{1}, []byte{7})
	column.Append(identity.Account{2}, []byte{8})
	table, err := newTable(5, Columns{"a": column, "b": NewColumn(4)})
	if err != nil {
		f.Fatal(err)
	}
	for end := range len(table.encoding) + 1 {
		f.Add(table.encoding[:end])
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		if decoded, err := decode(raw); err == nil {
			if again, err := newTable(decoded.height, decoded.columns); err != nil || !bytes.Equal(again.encoding, raw) {
				t.Errorf("%x decodes, but is not what its table encodes to (%v)", raw, err)
			}
		}
	})
}
