package light

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation/stored"
	"github.com/repute-net/repute/store"
)

var alice, stranger = forge.Key(7).Public(), forge.Key(8).Public()

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}

// office is a committee of one seat, with its secret.
type office struct {
	finality.Committee
	secret *finality.SecretKey
}

func newOffice(number uint64, seed byte) office {
	secret := finality.KeyFromSeed([32]byte{seed})
	seat := finality.Seat{Account: forge.Key(1).Public().Account(), Key: secret.Public()}
	return office{finality.Committee{Number: number, Seats: []finality.Seat{seat}}, secret}
}

// network has one founder, and states that the test makes up.
type network struct {
	*testing.T
	genesis  *params.Genesis
	founders office
	binding  finality.Binding
}

func newNetwork(t *testing.T) *network {
	t.Helper()
	g, err := params.New(params.Fast(), []identity.PublicKey{forge.Key(1).Public()}, time.Now().Add(-24*time.Hour))
	must(t, err)
	w := &network{T: t, genesis: g, founders: newOffice(0, 1)}
	w.binding, err = finality.NewBinding(g.ID(), forge.Key(1), w.founders.secret)
	must(t, err)
	return w
}

func (w *network) db() *store.DB {
	db, err := store.OpenBackend(store.NewMemory(), w.genesis.ID())
	must(w.T, err)
	return db
}

// state holds the founder and, unless her balance is 0, alice. One tree serves
// as both the state and the scores.
func (w *network) state(balance int64) *store.Snapshot {
	db := w.db()
	tx := db.Begin()
	for key, balance := range map[identity.PublicKey]int64{forge.Key(1).Public(): 100, alice: balance} {
		if a := key.Account(); balance != 0 {
			r := stored.Record{Key: key, Account: a, Balance: balance, LeaseEnd: time.Now().Add(time.Hour).UnixMilli()}
			tx.State().Put(stored.RecordKey(a.Words()), r.Encode())
			tx.State().Put(a[:], (&stored.Standing{Trust: 1000 * balance}).Encode())
		}
	}
	must(w.T, tx.Commit(false))
	snapshot := db.Snapshot()
	w.Cleanup(snapshot.Close)
	return snapshot
}

func (w *network) final(by, next office, height uint64, age time.Duration, state *store.Snapshot) finality.Final {
	root, err := state.Root()
	must(w.T, err)
	source := finality.Checkpoint{
		Epoch: height / 10, Height: height, Block: [32]byte{byte(height)}, Time: time.Now().Add(-age).UnixMilli(),
		StateRoot: root, ScoresRoot: root, LogRoot: root, LogSize: 1, Next: next.Hash(),
	}
	target := source
	if target.Epoch++; by.Hash() == next.Hash() {
		target.Height, target.Block = height+10, [32]byte{byte(height + 10)}
	}
	vote := by.secret.Vote(w.genesis.ID(), 0, finality.Link{Committee: by.Hash(), Source: source, Target: target})
	certificate, err := finality.Aggregate([]finality.Vote{vote})
	must(w.T, err)
	return finality.Final{Checkpoint: source, Certificate: certificate}
}

// trail ends at a checkpoint that the founders signed.
func (w *network) trail(height uint64, age time.Duration, state *store.Snapshot) finality.Trail {
	return finality.Trail{Bindings: []finality.Binding{w.binding}, Final: w.final(w.founders, w.founders, height, age, state)}
}

func (w *network) host(light bool) *p2p.Host {
	host, err := p2p.New(p2p.Config{Network: w.genesis.ID(), Listen: []string{"/ip4/127.0.0.1/tcp/0"}, LoopbackOnly: true, Light: light})
	must(w.T, err)
	ctx, stop := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { _ = host.Run(ctx) })
	w.Cleanup(func() {
		stop()
		running.Wait()
		must(w.T, host.Close())
	})
	return host
}

// server says whatever the test has it say.
type server struct {
	*p2p.Host
	trails atomic.Int32
}

func (s *server) answer(name string, with func(request []byte) ([]byte, error)) {
	protocol := p2p.Protocol{Name: name, MaxRequest: 1 << 16, MaxResponse: 1 << 20, PerSecond: 1000, Timeout: time.Minute}
	s.Handle(protocol, func(_ context.Context, _ p2p.PeerID, request []byte) ([]byte, error) { return with(request) })
}

func (w *network) server(trail finality.Trail, prove func(key []byte) ([]byte, error)) *server {
	s := &server{Host: w.host(false)}
	s.answer("trail/1", func([]byte) ([]byte, error) { s.trails.Add(1); return trail.MarshalBinary() })
	s.answer("proof/1", func(request []byte) ([]byte, error) { return prove(request[1+32:]) })
	return s
}

func proofsOf(state *store.Snapshot) func([]byte) ([]byte, error) {
	return func(key []byte) ([]byte, error) {
		proof, err := state.Prove(key)
		if err != nil {
			return nil, err
		}
		return proof.Marshal()
	}
}

// light returns a node that does nothing unless the test calls it.
func (w *network) light(db *store.DB) *Node {
	n, err := New(Config{Genesis: w.genesis, Key: forge.Key(9), Local: db.Local(), Host: w.host(true), NoRegister: true})
	must(w.T, err)
	w.Cleanup(n.stop)
	return n
}

// meet connects a node to servers, and has it hear each one's trail.
func (w *network) meet(n *Node, servers ...*server) {
	w.Helper()
	for _, s := range servers {
		eventually(w.T, "a server is reached", func() bool { _, err := n.Host().Connect(w.Context(), s.Addrs()[0]); return err == nil })
	}
	for _, s := range servers {
		eventually(w.T, "a server is asked", func() bool { must(w.T, n.catchUp()); return s.trails.Load() > 0 })
	}
}

func connected(n *Node, s *server) bool {
	for _, peer := range n.Host().Peers() {
		if peer.ID == s.ID() {
			return true
		}
	}
	return false
}
