package signin

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/anonymous"
	"github.com/repute-net/repute/node/verdict"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/policy"
)

// Gate is the node, full or light, whose knowledge decides who gets in.
type Gate interface {
	Genesis() *params.Genesis
	// Judge denies everyone while the node's knowledge may be out of date.
	Judge(identity.PublicKey, *policy.Policy) (wire.Verdict, error)
	// AccountOf returns the stable account behind a key, or the one that it would get.
	AccountOf(identity.PublicKey) (identity.Account, error)
	// Behind returns the identity for which the key with that hash still speaks, or nil.
	Behind(keyHash identity.Account) (*reputation.Identity, error)
	// Anonymous checks the proofs of those who name no key.
	Anonymous() *anonymous.Service
}

// FullGate is the Gate of a node that holds the state.
func FullGate(n *node.Node) Gate { return fullGate{n} }

type fullGate struct{ *node.Node }

func (g fullGate) Judge(key identity.PublicKey, p *policy.Policy) (wire.Verdict, error) {
	return verdict.Judge(g.Node, key, p)
}

func (g fullGate) AccountOf(key identity.PublicKey) (identity.Account, error) {
	return verdict.Account(g.Node, key)
}

func (g fullGate) Behind(keyHash identity.Account) (*reputation.Identity, error) {
	return verdict.Behind(g.Node, keyHash)
}
