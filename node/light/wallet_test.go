package light

import (
	"bytes"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/mempool"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/store"
)

// purse is alice's light node, and the one server that it asks.
type purse struct {
	*network
	node   *Node
	disk   *store.DB
	server *server

	declines, silent, proves atomic.Bool
	mu                       sync.Mutex
	pushed                   [][]byte
}

var namesAGuardian = custody.GuardiansDraft(1, forge.Key(1).Public().Account())

func newPurse(t *testing.T) *purse {
	p := &purse{network: newNetwork(t)}
	truth := p.state(120)
	p.disk, p.server = p.db(), p.network.server(p.trail(20, 0, truth), proofsOf(truth))
	p.server.answer("push/1", func(raw []byte) ([]byte, error) {
		if p.silent.Load() {
			return nil, errors.New("no answer")
		}
		p.mu.Lock()
		defer p.mu.Unlock()
		if p.pushed = append(p.pushed, bytes.Clone(raw)); p.declines.Load() {
			return []byte{0}, nil
		}
		return []byte{1}, nil
	})
	p.server.answer("receipt/1", func([]byte) ([]byte, error) {
		if p.silent.Load() {
			return nil, errors.New("no answer")
		}
		if p.proves.Load() {
			return make([]byte, 8), nil
		}
		return nil, nil
	})
	p.restart()
	return p
}

func (p *purse) restart() {
	n, err := New(Config{Genesis: p.genesis, Key: forge.Key(7), Local: p.disk.Local(), Host: p.host(true), NoRegister: true})
	must(p.T, err)
	p.Cleanup(n.stop)
	p.node = n
	p.meet(n, p.server)
}

// advance moves the node to a later checkpoint, whose log holds one event.
func (p *purse) advance(logged event.ID) {
	at, _ := p.node.Checkpoint()
	p.node.anchor = newAnchor(finality.Checkpoint{
		Height: at.Height + 10, Block: at.Block, Time: time.Now().UnixMilli(), StateRoot: at.StateRoot, ScoresRoot: at.ScoresRoot,
		LogSize: 1, LogRoot: translog.LeafHash(logged),
	})
	must(p.T, p.node.deliver(p.Context()))
}

// shows wants an event's status, and so many pushes, all of that very event.
func (p *purse) shows(id event.ID, want wire.EventState, pushes int) wire.EventStatus {
	p.Helper()
	status, err := p.node.Event(p.Context(), id)
	must(p.T, err)
	p.mu.Lock()
	defer p.mu.Unlock()
	if status.Status != want || len(p.pushed) != pushes {
		p.Fatalf("it is %s after %d pushes, want %s after %d", status.Status, len(p.pushed), want, pushes)
	}
	for _, raw := range p.pushed {
		if !bytes.Equal(raw, status.Event) {
			p.Fatalf("another signing went out: %s", raw)
		}
	}
	return status
}

func TestAnOwnEventOutlivesARestartAndIsPushedUntilFinal(t *testing.T) {
	p := newPurse(t)
	p.silent.Store(true)
	id, err := p.node.Act(t.Context(), namesAGuardian)
	must(t, err)
	p.shows(id, wire.Pending, 0)

	p.silent.Store(false)
	p.restart()
	must(t, p.node.deliver(t.Context()))
	must(t, p.node.deliver(t.Context()))
	p.shows(id, wire.Pending, 1)
	p.declines.Store(true)
	p.advance(event.ID{})
	p.shows(id, wire.Pending, 2)

	p.proves.Store(true)
	p.advance(id)
	p.proves.Store(false)
	p.restart()
	must(t, p.node.deliver(t.Context()))
	p.shows(id, wire.Final, 2)
}

func TestRepeatingADeclinedActSendsTheSameEvent(t *testing.T) {
	p := newPurse(t)
	p.declines.Store(true)
	first, err := p.node.Act(t.Context(), namesAGuardian)
	if refusal.CodeOf(err) != codeNotTaken {
		t.Fatal(err)
	}
	p.restart()
	must(t, p.node.deliver(t.Context()))
	p.shows(first, wire.Dropped, 1)
	p.declines.Store(false)
	if again, err := p.node.Act(t.Context(), namesAGuardian); err != nil || again != first {
		t.Fatalf("%s became %s: %v", first, again, err)
	}
	p.shows(first, wire.Pending, 2)
}

func TestAnEventThatBreaksARuleNeverLeaves(t *testing.T) {
	p := newPurse(t)
	_, err := p.node.Act(t.Context(), credit.TransferDraft(forge.Key(1).Public(), 1))
	if code := refusal.CodeOf(err); code == "" || code == codeNotTaken || len(p.pushed) > 0 || len(p.node.outbox.events) > 0 {
		t.Fatalf("alice has no credits, and got %v after %d pushes", err, len(p.pushed))
	}
}

func TestAnEventExpiresUnsignedAndALateReceiptStillCounts(t *testing.T) {
	p := newPurse(t)
	window := time.Duration(p.genesis.Params.EventWindowSeconds) * time.Second
	e, err := event.Sign(p.genesis.ID(), forge.Key(7), namesAGuardian, time.Now().Add(-window-time.Minute), event.NewNonce())
	must(t, err)
	must(t, p.node.outbox.add(e))
	p.silent.Store(true)
	p.advance(event.ID{})
	p.shows(e.ID(), wire.Pending, 0)
	p.silent.Store(false)
	p.advance(event.ID{})
	if status := p.shows(e.ID(), wire.Dropped, 0); status.ReasonCode != string(codeExpired) {
		t.Errorf("it was dropped as %s", status.ReasonCode)
	}
	p.proves.Store(true)
	p.advance(e.ID())
	p.shows(e.ID(), wire.Final, 0)
}

func TestTheOutboxIsBoundedAndForgetsNoOpenEvent(t *testing.T) {
	p := newPurse(t)
	for i := range maxKept + maxOpen {
		e, err := event.Sign(p.genesis.ID(), forge.Key(7), namesAGuardian, time.Now(), event.NewNonce())
		must(t, err)
		must(t, p.node.outbox.add(e))
		if i >= maxOpen {
			must(t, p.node.outbox.update(e.ID(), func(o *own) { o.Stage = final }))
		}
	}
	p.restart()
	if kept, open := len(p.node.outbox.events), len(p.node.outbox.matching(own.open)); kept != maxKept || open != maxOpen {
		t.Errorf("%d events are kept, of which %d are open", kept, open)
	}
	if _, err := p.node.Act(t.Context(), namesAGuardian); refusal.CodeOf(err) != mempool.Full {
		t.Errorf("one more got %v", err)
	}
}
