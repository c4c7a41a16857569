package light

import (
	"errors"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/policy"
	"github.com/repute-net/repute/reputation/rule"
)

// Finality says which checkpoint the node answers from, and whether it is too old for that.
func (n *Node) Finality() wire.Finality {
	at, _ := n.Checkpoint()
	_, doubt := n.current()
	return wire.Finality{FinalHeight: at.Height, Stale: doubt != nil}
}

// Judge decides on the newest final state. In doubt it denies, and says why.
func (n *Node) Judge(key identity.PublicKey, p *policy.Policy) (wire.Verdict, error) {
	v := wire.Verdict{DID: key.DID(), Policy: p.String(), Facts: wire.Facts{}, Finality: n.Finality()}
	var subject policy.Subject
	err := n.read(func(state *proved) (err error) {
		v.Height = state.Height()
		subject, err = p.GatherProved(state.ledger(), state, key, time.Now())
		return err
	})
	if doubt, ok := errors.AsType[Doubt](err); ok {
		v.Reasons = []string{doubt.Error() + ", so it may have missed a revocation and allows nobody"}
		v.Help = []string{"try again shortly; if this lasts, the node's owner should look at `repute status`"}
		return v, nil
	}
	if err != nil {
		return wire.Verdict{}, err
	}
	d := p.Decide(subject)
	v.Allowed, v.Facts, v.Reasons, v.Help, v.Current = d.Allowed, d.Facts, d.Reasons, append([]string{}, d.Help...), true
	if subject.Registered {
		v.Words = subject.Identity.Account.Words().String()
	}
	return v, nil
}

// find returns nil only for a proved absence.
func (n *Node) find(in func(*reputation.Ledger) (*reputation.Identity, error)) (found *reputation.Identity, err error) {
	err = n.read(func(state *proved) (err error) {
		found, err = in(state.ledger())
		return err
	})
	if refusal.CodeOf(err) == reputation.NotRegistered {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return found, nil
}

// Identity returns the identity in which a key has a role, or nil if it has none.
func (n *Node) Identity(key identity.PublicKey) (*reputation.Identity, error) {
	return n.find(func(l *reputation.Ledger) (*reputation.Identity, error) { return l.Identity(key) })
}

// AccountOf returns the stable account behind a key, or the one that the key
// would get by registering.
func (n *Node) AccountOf(key identity.PublicKey) (identity.Account, error) {
	found, err := n.Identity(key)
	if found == nil {
		return key.Account(), err
	}
	return found.Account, nil
}

// Behind returns the identity for which a key speaks, by that key's own
// Account(), or nil if whatever was granted to the key is over.
func (n *Node) Behind(keyHash identity.Account) (*reputation.Identity, error) {
	found, err := n.find(func(l *reputation.Ledger) (*reputation.Identity, error) { return l.IdentityByHash(keyHash) })
	if found == nil || found.Role > rule.Active || found.Retired {
		return nil, err
	}
	return found, nil
}
