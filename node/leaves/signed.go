package leaves

import (
	"context"
	"fmt"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/finalizer"
	"github.com/repute-net/repute/reputation/anon"
)

// The refusals of this package.
const (
	NoTree      refusal.Code = "no_tree"
	UnknownRoot refusal.Code = "unknown_root"
)

// Signed implements anonymous.Trees for a full node on a network with a committee.
type Signed struct {
	Keeper    *Keeper
	Finalizer *finalizer.Finalizer
}

// Newest returns the tree of the newest final checkpoint.
func (s Signed) Newest(ctx context.Context) (anon.Tree, anon.Root, *finality.Trail, error) {
	trail, ok := s.Finalizer.Trail(0)
	if !ok {
		return anon.Tree{}, anon.Root{}, nil, refusal.New(NoTree, "no checkpoint is final yet: %s", s.Finalizer.Waiting())
	}
	at := trail.Final.Checkpoint
	tree, err := s.Keeper.tree(ctx, s.Keeper.life, at.Block)
	if err == nil && tree.Root().Bytes() != at.AnonRoot {
		err = fmt.Errorf("this node derives another tree of commitments than checkpoint %d signs", at.Height)
	}
	if err != nil {
		return anon.Tree{}, anon.Root{}, nil, err
	}
	return tree, anon.Root{Hash: tree.Root(), Height: at.Height, Time: at.Time}, &trail, nil
}

// Confirm needs no tree.
func (s Signed) Confirm(_ context.Context, root anon.Root, trail *finality.Trail) error {
	return ConfirmSigned(s.Finalizer.Trusted(), root, trail)
}

// ConfirmSigned refuses a root unless the committee in office made it final, or
// the one before did, no later than its hand-over.
func ConfirmSigned(trusted finality.Trusted, root anon.Root, trail *finality.Trail) error {
	if trail == nil {
		return refusal.New(UnknownRoot, "this network has a committee, and the proof carries no checkpoint")
	}
	at := trail.Final.Checkpoint
	if at.AnonRoot != root.Hash.Bytes() || at.Height != root.Height || at.Time != root.Time {
		return refusal.New(UnknownRoot, "the proof's root is not that of its checkpoint")
	}
	signers := trusted.Committee
	if signers.Number > 0 && at.Height <= trusted.Root.Height && at.Time <= trusted.Root.Time {
		signers = trusted.Previous
	}
	if err := trail.Final.Verify(trusted.Network, signers); err != nil {
		return refusal.New(UnknownRoot, "the proof's checkpoint is not final by committee %d, as this node knows it: %v", signers.Number, err)
	}
	return nil
}
