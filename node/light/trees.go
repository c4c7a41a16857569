package light

import (
	"context"
	"fmt"
	"time"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/anonymous"
	"github.com/repute-net/repute/node/bundle"
	"github.com/repute-net/repute/node/client/offline"
	"github.com/repute-net/repute/node/finalizer"
	"github.com/repute-net/repute/node/leaves"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation/anon"
)

// trees copies the whole tree of commitments, so that no request tells a peer
// which leaf is this node's.
type trees struct {
	node *Node
	// turn guards the rest.
	turn chan struct{}
	// pages outlast a copy that fails, so that the next goes on from there.
	pages []anon.Page
	tree  anon.Tree
	trail *finality.Trail
}

// anonymousTrees returns what the node knows of the trees of commitments.
func (n *Node) anonymousTrees() anonymous.Trees { return n.trees }

func (t *trees) Confirm(_ context.Context, root anon.Root, trail *finality.Trail) error {
	if _, err := t.node.current(); err != nil {
		return err
	}
	t.node.mu.Lock()
	trusted := t.node.trusted
	t.node.mu.Unlock()
	return leaves.ConfirmSigned(trusted, root, trail)
}

func (t *trees) Newest(ctx context.Context) (anon.Tree, anon.Root, *finality.Trail, error) {
	select {
	case t.turn <- struct{}{}:
		defer func() { <-t.turn }()
	case <-ctx.Done():
		return anon.Tree{}, anon.Root{}, nil, ctx.Err()
	}
	if err := t.refresh(ctx); err != nil {
		return anon.Tree{}, anon.Root{}, nil, err
	}
	at := t.trail.Final.Checkpoint
	return t.tree, anon.Root{Hash: t.tree.Root(), Height: at.Height, Time: at.Time}, new(*t.trail), nil
}

// refresh asks for the trail anew, since the node keeps only where it led.
func (t *trees) refresh(ctx context.Context) error {
	n := t.node
	known, err := n.current()
	if err != nil || t.trail != nil && t.trail.Final.Checkpoint.Height >= known.Height {
		return err
	}
	trail, err := ask(ctx, n, func(ctx context.Context, peer p2p.PeerID) (finality.Trail, error) {
		trail, err := finalizer.Fetch(ctx, n.Host(), peer, 0)
		if err != nil {
			return trail, err
		}
		if trail.Final.Checkpoint.Height < known.Height {
			return trail, bundle.ErrNotServed
		}
		if _, err := trail.Verify(n.Genesis()); err != nil {
			return trail, fmt.Errorf("%w: %w", offline.ErrUnproved, err)
		}
		return trail, nil
	})
	if err != nil {
		return err
	}
	// A retired committee can sign a trail that holds from the genesis.
	if err := n.adopt(trail); refusal.CodeOf(err) != "" {
		return Doubt("a peer's checkpoint is not that of the committee in office")
	} else if err != nil {
		return err
	}
	if newest, _ := n.Checkpoint(); newest.Height == trail.Final.Checkpoint.Height && newest.Block != trail.Final.Checkpoint.Block {
		return errPassed
	}
	if err := t.copy(ctx, trail.Final.Checkpoint); err != nil {
		return err
	}
	t.trail = &trail
	return nil
}

// copy fetches every page whose hash has changed.
func (t *trees) copy(ctx context.Context, at finality.Checkpoint) error {
	n := t.node
	if t.tree.Root().Bytes() == at.AnonRoot {
		return nil
	}
	hashes, err := ask(ctx, n, func(ctx context.Context, peer p2p.PeerID) ([]anon.Element, error) {
		return leaves.FetchHashes(ctx, n.Host(), peer, at)
	})
	if err != nil {
		return err
	}
	t.pages = append(t.pages, make([]anon.Page, max(len(hashes)-len(t.pages), 0))...)
	for i, want := range hashes {
		old := t.pages[i]
		if old.Hash() == want {
			continue
		}
		pause := time.After(leaves.PagePause)
		page, err := ask(ctx, n, func(ctx context.Context, peer p2p.PeerID) (anon.Page, error) {
			return leaves.FetchPage(ctx, n.Host(), peer, at.Block, i, want, old)
		})
		if err != nil {
			return err
		}
		t.pages[i] = page
		<-pause
	}
	t.tree = anon.TreeOfPages(t.pages[:len(hashes)])
	return nil
}
