package commitments

import (
	"context"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/internal/wake"
	"github.com/repute-net/repute/reputation/anon/commitment"
	"github.com/repute-net/repute/reputation/rule"
)

// Run publishes the commitment once the identity is registered, and warns of
// one that is not the key's, until ctx ends. It never replaces one.
func (o *Owner) Run(ctx context.Context) {
	if !o.Unasked {
		return
	}
	var warnedOf [32]byte
	logged := ""
	for range wake.EachHead(ctx, o.Changed, o.Node.Genesis().Params.BlockInterval()) {
		if o.Current() {
			if err := o.step(ctx, &warnedOf); err != nil && ctx.Err() == nil && refusal.CodeOf(err) != rule.NotRegistered && err.Error() != logged {
				logged = err.Error()
				o.Log.Debug("could not see to the commitment for anonymous proofs; the node will try again", "error", err)
			}
		}
	}
}

func (o *Owner) step(ctx context.Context, warnedOf *[32]byte) error {
	p, err := o.read(o.Node.View)
	if err != nil || p.self.Role != rule.Main || p.self.Revoked {
		return err
	}
	if p.published {
		if p.Newest() != *warnedOf && !o.opens(p.Newest()) {
			*warnedOf = p.Newest()
			o.Log.Warn("the identity's commitment is not that of this key's secret, so this node can make no anonymous proof; see `repute anon status`")
		}
		return nil
	}
	// The pending state holds what the node has sent already.
	if p, err = o.read(o.Node.Pending); err != nil || p.published {
		return err
	}
	if _, err = o.Node.Act(ctx, commitment.PublishDraft(o.commit(o.Key().Secret()))); err == nil {
		o.Log.Info("published the commitment for anonymous proofs")
	}
	return err
}
