package node

import (
	"context"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/node/finalizer"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/committee"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
)

// Finalizer returns what the node knows of checkpoints.
func (n *Node) Finalizer() *finalizer.Finalizer { return n.finalizer }

func (n *Node) openFinalizer() (err error) {
	n.finalizer, err = finalizer.Open(finalizer.Config{
		Chain: n.chain, Syncer: n.syncer, Host: n.config.Host, Local: n.config.DB.Local(), Rules: checkpointRules{n}, Log: n.log,
	})
	return err
}

// checkpointRules implements finalizer.Rules.
type checkpointRules struct{ node *Node }

// viewAt reads the state after the main chain's block at a height, as of that block.
func (r checkpointRules) viewAt(view *chain.View, height uint64) (*rule.View, chain.Tip, error) {
	block, err := view.TipAt(height)
	if err != nil {
		return nil, block, err
	}
	state, err := view.ProverAt(height)
	if err != nil {
		return nil, block, err
	}
	at := view.Next(time.Now())
	at.Height, at.Time, at.Parent = height, block.Header.Time, block.Header.Parent
	return reputation.Read(state, &r.node.config.Genesis.Params, at).View(), block, nil
}

func (r checkpointRules) Checkpoint(ctx context.Context, view *chain.View, height uint64) (c finality.Checkpoint, err error) {
	v, block, err := r.viewAt(view, height)
	if err != nil {
		return c, err
	}
	next, err := committee.Named(v)
	if err != nil {
		return c, err
	}
	active, err := ruleset.Active(v)
	if err != nil {
		return c, err
	}
	c = finality.Checkpoint{
		Height: height, Block: block.Hash, Time: block.Header.Time, StateRoot: block.Header.StateRoot,
		Ruleset: active.Hash(), Next: next.Hash(),
	}
	if c.LogSize, c.LogRoot, err = translog.Head(v.State); err != nil {
		return c, err
	}
	if c.ScoresRoot, err = r.node.prover.ScoresRoot(ctx, block.Hash); err != nil {
		return c, err
	}
	root, err := r.node.leaves.Root(ctx, block.Hash)
	c.AnonRoot = root.Bytes()
	return c, err
}

func (r checkpointRules) Named(view *chain.View, height uint64) (finality.Committee, error) {
	v, _, err := r.viewAt(view, height)
	if err != nil {
		return finality.Committee{}, err
	}
	return committee.Named(v)
}

func (r checkpointRules) Bindings() (bindings []finality.Binding, err error) {
	err = r.node.View(func(v *rule.View) (err error) {
		bindings, err = committee.Bindings(v)
		return err
	})
	return bindings, err
}

func (r checkpointRules) Seat(c finality.Committee) (int, *finality.SecretKey, error) {
	seat, seated := c.SeatOf(r.node.Account())
	if !seated || c.Seats[seat].Key.IsZero() {
		return 0, nil, nil
	}
	key, err := r.node.CommitteeKey()
	if err != nil || key.Public() != c.Seats[seat].Key {
		return 0, nil, err
	}
	return seat, key, nil
}

func (r checkpointRules) File(ctx context.Context, evidence finality.Evidence) error {
	_, err := r.node.Act(ctx, committee.EvidenceDraft(evidence))
	if refusal.CodeOf(err) == committee.AlreadyActed {
		return nil
	}
	return err
}

func (r checkpointRules) Current() bool { return r.node.Ready() && r.node.InTouch() }
