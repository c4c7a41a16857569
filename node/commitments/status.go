package commitments

import (
	"encoding/hex"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/rule"
)

// Status says how the identity's commitment stands in the newest state.
func (o *Owner) Status() (wire.Commitment, error) {
	status := wire.Commitment{State: wire.Uncommitted, ReplaceSeconds: o.Node.Genesis().Params.AnonReplaceSeconds}
	p, err := o.read(o.Node.View)
	if refusal.CodeOf(err) == rule.NotRegistered {
		status.Why = "the identity is not registered yet"
		return status, nil
	} else if err != nil {
		return status, err
	}
	if p.published {
		newest := p.Newest()
		status.State, status.Commitment, status.Index = wire.Committed, hex.EncodeToString(newest[:]), &p.Index
		status.Since, status.HasSecret = p.Since/1000, o.opens(newest)
	}
	if p.Replacing() {
		status.State, status.Since = wire.Replacing, p.NextAt/1000
	}
	status.Why = p.explain(status.HasSecret)
	return status, nil
}

func (p place) explain(hasSecret bool) string {
	switch {
	case p.self.Revoked:
		return "the identity is revoked, and so is in no tree"
	case p.self.Role != rule.Main && !hasSecret:
		return "this is not the identity's main key, which alone publishes the commitment and has its secret"
	case !p.published:
		return "the node publishes the commitment by itself, and no block that it knows holds it yet"
	case p.Replacing() && !hasSecret:
		return "the commitment is being replaced by one whose secret this key lacks; if that is not your doing, run `repute key rotate` and `repute anon replace`"
	case p.Replacing():
		return "the identity is in no tree until the replacement's delay is over; `repute anon replace --cancel` calls it off"
	case !hasSecret:
		return "this key lacks the commitment's secret; import the key file that has it, or if that is lost, run `repute anon replace`"
	}
	return "the identity is in the tree of every checkpoint since its commitment's block"
}
