package snapshot

import (
	"context"
	"encoding/binary"
	"log/slog"
	"math"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/mempool"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/chainsync"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/p2p/simlink"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/store"
)

// With these settings a snapshot is of every 20th block, and 5 blocks are deep.
var settings = []string{"keep_blocks=160", "event_window_seconds=15", "nonce_memory_seconds=30"}

// ballastRules starts from a state of many chunks, some of several parts.
type ballastRules struct {
	chain.Rules
	records int
}

func (r ballastRules) Genesis(state *store.Overlay) error {
	for i := range r.records {
		value := []byte{1}
		if i%3000 == 1 {
			value = make([]byte, partBytes*2/3)
		}
		state.Put(binary.BigEndian.AppendUint32([]byte{0xff}, uint32(i)), value)
	}
	return r.Rules.Genesis(state)
}

// world has one source chain, which its servers copy.
type world struct {
	t       *testing.T
	genesis *params.Genesis
	rules   chain.Rules
	link    *simlink.Net
	source  *chain.Chain
	blocks  []*chain.Block
	// final is what the committee is taken to have proved.
	final Checkpoint
	peers int
}

func simulate(t *testing.T, founders, ballast int, scenario func(*testing.T, *world)) {
	synctest.Test(t, func(t *testing.T) {
		w := &world{t: t, genesis: forge.Genesis(t, settings...), link: simlink.New(simlink.Settings{Latency: 10 * time.Millisecond})}
		t.Cleanup(w.link.Close)
		var keys []identity.PublicKey
		for i := range founders {
			keys = append(keys, forge.Key(1000+i).Public())
		}
		var err error
		w.genesis, err = params.New(w.genesis.Params, keys, time.UnixMilli(w.genesis.Time))
		w.must(err)
		w.rules = ballastRules{reputation.NewRules(w.genesis), ballast}
		w.source = forge.Open(t, w.genesis, w.rules)
		scenario(t, w)
	})
}

func (w *world) must(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

func (w *world) soon(description string, condition func() bool) {
	w.t.Helper()
	for deadline := time.Now().Add(10 * time.Minute); !condition(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			w.t.Fatalf("gave up waiting until %s", description)
		}
	}
}

func nextTime(c *chain.Chain) time.Time { return time.UnixMilli(c.Head().Header.Time).Add(time.Second) }

// grow mines up to a height, with a registration in every second block.
func (w *world) grow(height int) {
	for len(w.blocks) < height {
		var events []*event.Event
		if len(w.blocks)%2 == 1 {
			key, seed := forge.Key(len(w.blocks)), w.source.Head().Hash
			nonce, _ := pow.Search(reputation.RegistrationInput(key.Public(), seed), pow.ForBits(10), 0, math.MaxUint64)
			e, err := event.Sign(w.genesis.ID(), key, reputation.RegisterDraft(seed, pow.Nonce(nonce)), nextTime(w.source), event.NewNonce())
			w.must(err)
			events = append(events, e)
		}
		w.blocks = append(w.blocks, forge.Mine(w.t, w.source, nextTime(w.source), events...))
	}
}

// peer is a syncer and a snapshot service, on storage that outlasts them.
type peer struct {
	*Service
	world *world
	index int
	chain *chain.Chain
	host  *p2p.Host
	stop  func()
}

func (w *world) open(disk store.Backend, archive bool) *peer {
	w.t.Helper()
	log := slog.New(slog.NewTextHandler(w.t.Output(), nil)).With("peer", w.peers)
	db, err := store.OpenBackend(disk, w.genesis.ID())
	w.must(err)
	c, err := chain.Open(db, w.genesis, w.rules, log)
	w.must(err)
	listen, transport := w.link.Attach(w.peers)
	host, err := p2p.New(p2p.Config{Network: w.genesis.ID(), Listen: listen, Transport: transport})
	w.must(err)
	syncer, err := chainsync.New(host, c, mempool.New(c, mempool.DefaultLimits(), log), log)
	w.must(err)
	p := &peer{world: w, index: w.peers, chain: c, host: host}
	p.Service = New(Config{
		Host: host, Chain: c, DB: db, Syncer: syncer, Tables: reputation.NewTableKeeper(c, log), Archive: archive, Log: log,
		Final: func(context.Context, p2p.PeerID) (Checkpoint, error) { return w.final, nil },
	})
	p.stop = sync.OnceFunc(func() {
		w.must(host.Close())
		w.must(db.Close())
	})
	w.t.Cleanup(func() { p.stop() })
	w.peers++
	return p
}

// server returns a peer with all the source's blocks, which follows nobody.
func (w *world) server() *peer {
	p := w.open(store.NewMemory(), true)
	p.take(w.blocks)
	return p
}

func (p *peer) take(blocks []*chain.Block) {
	for _, block := range blocks {
		_, err := p.chain.Import(p.world.t.Context(), block)
		p.world.must(err)
	}
}

// follow connects to servers, and syncs until stop.
func (p *peer) follow(servers ...*peer) *peer {
	for _, server := range servers {
		_, err := p.host.Connect(p.world.t.Context(), p.world.link.Address(server.index))
		p.world.must(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	for _, run := range []func(context.Context) error{p.config.Syncer.Run, p.Run} {
		running.Go(func() { _ = run(ctx) }) // both end only with ctx, and return nil
	}
	closeAll := p.stop
	p.stop = func() {
		cancel()
		running.Wait()
		closeAll()
	}
	return p
}

// reaches waits for the source's head, and checks from which snapshot, or 0 for none.
func (p *peer) reaches(snapshot uint64) {
	w := p.world
	w.t.Helper()
	w.soon("the joiner has the head", func() bool { return p.chain.Head() == w.source.Head() })
	view := p.chain.View()
	defer view.Close()
	floor, err := view.Floor()
	if err != nil || floor != snapshot {
		w.t.Fatalf("it started from block %d, want %d (%v)", floor, snapshot, err)
	}
	if _, err := view.Verify(w.t.Context()); err != nil {
		w.t.Fatalf("its database does not verify: %v", err)
	}
}

// onChunk lets a test see or change a server's answers to requests for chunks.
func (p *peer) onChunk(change func(asked partRequest, part []byte) ([]byte, error)) {
	p.host.Handle(chunkProtocol, func(ctx context.Context, from p2p.PeerID, request []byte) ([]byte, error) {
		part, err := p.server.chunk(ctx, from, request)
		if err != nil {
			return nil, err
		}
		asked, _ := decode[partRequest](request)
		return change(asked, part)
	})
}
