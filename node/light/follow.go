package light

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/fxamacker/cbor/v2"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/finalizer"
	"github.com/repute-net/repute/p2p"
)

const (
	// trailPeers is how many peers are asked for news at once.
	trailPeers = 4
	// A checkpoint is one to two intervals old while all is well. It is too old
	// beyond both of these; the floor lets a fast network ride out a pause.
	staleIntervals = 4
	staleFloor     = 5 * time.Minute
)

var progressKey = []byte("light/progress")

// progress is stored as one record, so that a crash can't part its halves.
type progress struct {
	Trusted finality.Trusted `cbor:"1,keyasint"`
	Final   finality.Final   `cbor:"2,keyasint"`
}

func (n *Node) load() error {
	raw, err := n.config.Local.Get(progressKey)
	if err != nil {
		return err
	}
	if raw == nil {
		n.trusted, err = finality.Trust(n.config.Genesis, nil)
		return err
	}
	var p progress
	if err := cbor.Unmarshal(raw, &p); err != nil {
		return err
	}
	n.trusted, n.anchor = p.Trusted, newAnchor(p.Final.Checkpoint)
	return nil
}

// Checkpoint returns the newest final checkpoint that the node has verified, whose
// height is 0 if there is none, and the number of the committee in office.
func (n *Node) Checkpoint() (at finality.Checkpoint, committee uint64) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.anchor != nil {
		at = n.anchor.Checkpoint
	}
	return at, n.trusted.Committee.Number
}

// nextCheckpoint returns a channel that is closed at the next checkpoint.
func (n *Node) nextCheckpoint() <-chan struct{} {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.changed
}

func (n *Node) interval() time.Duration {
	p := &n.config.Genesis.Params
	return time.Duration(p.CheckpointBlocks) * p.BlockInterval()
}

// MaxAge is how old a checkpoint may be for the node to answer from it.
func (n *Node) MaxAge() time.Duration { return max(staleIntervals*n.interval(), staleFloor) }

// current returns the newest checkpoint, or a Doubt if nothing may rest on it.
func (n *Node) current() (*anchor, error) {
	n.mu.Lock()
	a := n.anchor
	n.mu.Unlock()
	if a == nil {
		return nil, Doubt("this light node has verified no final checkpoint yet")
	}
	switch age := time.Since(time.UnixMilli(a.Time)); {
	case age > n.MaxAge():
		return nil, Doubt(fmt.Sprintf("this light node's newest final checkpoint is %d minutes old, and the limit is %d", age/time.Minute, n.MaxAge()/time.Minute))
	case -age > n.MaxAge():
		return nil, Doubt(fmt.Sprintf("this machine's clock is %d minutes behind the newest final checkpoint", -age/time.Minute))
	}
	return a, nil
}

func (n *Node) follow(ctx context.Context) error {
	for {
		peersChanged := n.config.Host.PeersChanged()
		if err := n.catchUp(); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return nil
		case <-peersChanged:
		case <-time.After(n.config.Genesis.Params.BlockInterval()):
		}
	}
}

// catchUp asks a few peers for what is new. An error is this machine's own.
func (n *Node) catchUp() error {
	_, err, _ := n.catching.Do("", func() (any, error) {
		peers := n.somePeers(trailPeers)
		errs := make([]error, len(peers))
		var asking sync.WaitGroup
		for i, peer := range peers {
			asking.Go(func() { errs[i] = n.learnFrom(peer) })
		}
		asking.Wait()
		return nil, errors.Join(errs...)
	})
	return err
}

// learnFrom goes on while the committee changes, as a long trail comes in parts.
func (n *Node) learnFrom(peer p2p.PeerID) error {
	for {
		_, before := n.Checkpoint()
		trail, err := finalizer.Fetch(n.life, n.config.Host, peer, before)
		if err != nil {
			n.log.Debug("a peer gave no checkpoint", "peer", peer, "err", err)
			return nil
		}
		if err = n.adopt(trail); refusal.CodeOf(err) != "" {
			n.config.Host.Ban(peer, "its checkpoint is not the committee's: "+err.Error())
			return nil
		}
		if _, after := n.Checkpoint(); err != nil || after == before {
			return err
		}
	}
}

// adopt moves to a trail's end if that is ahead, and only once it is on disk. A
// trail that is behind is not checked: an honest peer may lag by a whole committee.
func (n *Node) adopt(trail finality.Trail) error {
	n.mu.Lock()
	defer n.mu.Unlock()
	var height uint64
	if n.anchor != nil {
		height = n.anchor.Height
	}
	end := trail.Final.Checkpoint
	last := len(trail.Handovers) - 1
	handsOver := last >= 0 && trail.Handovers[last].Next.Number > n.trusted.Committee.Number
	if end.Height < height || end.Height == height && !handsOver {
		return nil
	}
	trusted, err := n.trusted.Follow(n.config.Genesis, trail)
	if err != nil {
		return err
	}
	// The state of a later rule version may not mean what this program would read.
	if err := chain.CheckVersion(n.config.Genesis, end.Height); err != nil {
		return err
	}
	raw, err := cbor.Marshal(progress{trusted, trail.Final})
	if err == nil {
		err = n.config.Local.Put(progressKey, raw)
	}
	if err != nil {
		return fmt.Errorf("storing checkpoint %d: %w", end.Height, err)
	}
	if n.anchor == nil || trusted.Committee.Number != n.trusted.Committee.Number {
		n.log.Info("following a committee", "number", trusted.Committee.Number, "final", end.Height)
	}
	n.trusted, n.anchor = trusted, newAnchor(end)
	close(n.changed)
	n.changed = make(chan struct{})
	return nil
}
