// Package honeypot finds peers that answer challenges without checking them. It
// hands one peer a decoy, a challenge that the rules can never accept, and
// demotes that peer if its key signs an answer. Nothing here reaches the chain.
package honeypot

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/standing"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation"
)

const (
	minPause, maxPause = 3 * time.Hour, 9 * time.Hour
	// maxDecoys is how many are remembered; the oldest is forgotten first.
	maxDecoys = 256
)

// Why a decoy was not sent.
var (
	ErrUnproved    = errors.New("that peer has proved no identity, so there is nobody to challenge")
	ErrOwnKey      = errors.New("that peer runs this node's own key, which can't challenge itself")
	ErrUndelivered = errors.New("the peer did not acknowledge the challenge")
)

// Config is what a Trap needs of its node.
type Config struct {
	Genesis *params.Genesis
	// Signer returns the node's key of the moment.
	Signer func() *identity.PrivateKey
	// Anonymous keeps that key out of every decoy.
	Anonymous bool
	// Manual leaves it to the owner to send decoys.
	Manual bool
	Peers  func() ([]standing.Peer, error)
	// Push hands an event to one peer, in the way that real ones are.
	Push   func(context.Context, p2p.PeerID, *event.Event) (taken bool, err error)
	Demote func(p2p.PeerID)
	Log    *slog.Logger
}

// Decoy is one honeypot challenge.
type Decoy struct {
	ID     event.ID
	Peer   p2p.PeerID
	Target identity.PublicKey
	Flaw   Flaw

	answered bool
}

// Tally counts decoys, and those of them that were answered.
type Tally struct{ Sent, Answered int }

// Trap sends decoys and listens for their answers.
type Trap struct {
	config Config

	mu     sync.Mutex
	decoys []Decoy // oldest first
	total  Tally
}

// New returns a Trap that has sent nothing.
func New(c Config) *Trap { return &Trap{config: c} }

// Run probes a random peer now and then, until ctx ends.
func (t *Trap) Run(ctx context.Context) {
	for !t.config.Manual {
		select {
		case <-ctx.Done():
			return
		case <-time.After(between(minPause, maxPause)):
		}
		if err := t.probeAny(ctx); err != nil {
			t.config.Log.Debug("could not send a honeypot challenge", "reason", err)
		}
	}
}

func between(least, most time.Duration) time.Duration { return least + rand.N(most-least) }

func (t *Trap) probeAny(ctx context.Context) error {
	peers, err := t.config.Peers()
	peers = slices.DeleteFunc(peers, func(p standing.Peer) bool { return t.checkTarget(p) != nil })
	if err != nil || len(peers) == 0 {
		return err
	}
	_, _, err = t.Probe(ctx, peers[rand.N(len(peers))])
	return err
}

func (t *Trap) checkTarget(p standing.Peer) error {
	switch {
	case p.Key.IsZero():
		return ErrUnproved
	case p.Key == t.config.Signer().Public():
		return ErrOwnKey
	}
	return nil
}

// Probe sends a peer a decoy now. taken is the peer's bare claim to have
// accepted it, which is not held against it.
func (t *Trap) Probe(ctx context.Context, p standing.Peer) (d Decoy, taken bool, err error) {
	if err := t.checkTarget(p); err != nil {
		return d, false, err
	}
	e, flaw, err := t.draw(p.Key)
	if err != nil {
		return d, false, fmt.Errorf("signing a honeypot challenge: %w", err)
	}
	// Remembered first: the answer may outrun the acknowledgement, or come without one.
	d = Decoy{ID: e.ID(), Peer: p.ID, Target: p.Key, Flaw: flaw}
	t.remember(d)
	if taken, err = t.config.Push(ctx, p.ID, e); err != nil {
		return d, false, fmt.Errorf("%w: %w", ErrUndelivered, err)
	}
	t.config.Log.Debug("sent a honeypot challenge", "peer", p.ID, "challenge", d.ID, "flaw", flaw)
	return d, taken, nil
}

func (t *Trap) draw(target identity.PublicKey) (*event.Event, Flaw, error) {
	if t.config.Anonymous || rand.N(2) == 0 {
		e, err := unknownIssuerDecoy(t.config.Genesis, target)
		return e, UnknownIssuer, err
	}
	e, err := staleDecoy(t.config.Genesis, t.config.Signer(), target)
	return e, Stale, err
}

func (t *Trap) remember(d Decoy) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.decoys) == maxDecoys {
		t.decoys = slices.Delete(t.decoys, 0, 1)
	}
	t.decoys = append(t.decoys, d)
	t.total.Sent++
}

// Hear looks at an event whose signature has been verified. It is not told who
// carried the event, because only the signer can be to blame.
func (t *Trap) Hear(e *event.Event) {
	if e.Type != reputation.TypeSolution {
		return
	}
	if d, caught := t.match(e); caught {
		t.config.Demote(d.Peer)
		t.config.Log.Warn("a peer answered a honeypot challenge, so it does not check what it answers; lowered its local score",
			"peer", d.Peer, "key", d.Target, "challenge", d.ID, "flaw", d.Flaw, "answer", e.ID())
	}
}

// match marks the decoy that a solution answers. Each counts once, however
// often the answer is repeated.
func (t *Trap) match(e *event.Event) (Decoy, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	awaits := func(d Decoy) bool { return !d.answered && d.Target == e.From }
	// This spares nearly every solution the decoding of its body.
	if !slices.ContainsFunc(t.decoys, awaits) {
		return Decoy{}, false
	}
	id, closes := reputation.Closes(e)
	i := slices.IndexFunc(t.decoys, func(d Decoy) bool { return d.ID == id && awaits(d) })
	if !closes || i < 0 {
		return Decoy{}, false
	}
	t.decoys[i].answered = true
	t.total.Answered++
	return t.decoys[i], true
}

// Total counts all decoys since the node started.
func (t *Trap) Total() Tally {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.total
}

// Of counts the remembered decoys that went to one peer.
func (t *Trap) Of(peer p2p.PeerID) (tally Tally) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, d := range t.decoys {
		if d.Peer != peer {
			continue
		}
		tally.Sent++
		if d.answered {
			tally.Answered++
		}
	}
	return tally
}
