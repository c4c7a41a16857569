// Package verdict applies a policy to what a running node knows, and denies
// everyone while that may be out of date.
package verdict

import (
	"fmt"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/policy"
	"github.com/repute-net/repute/reputation/rule"
)

// A head is stale once it is older than both of these. Chance alone leaves a gap
// of 40 blocks once in 10^17; the floor lets a fast network ride out a pause.
const (
	staleBlocks = 40
	staleFloor  = 5 * time.Minute
)

// Judge decides on the confirmed state. An error is a fault of the node.
func Judge(n *node.Node, key identity.PublicKey, p *policy.Policy) (wire.Verdict, error) {
	// Asked first, so that catching up meanwhile can't vouch for an older state.
	doubt := outOfTouch(n)
	// Stale finality is reported, and denies nobody: the chain goes on without it.
	finality := wire.Finality{FinalHeight: n.Chain().Final().Header.Height, Stale: n.Finalizer().Stale()}
	subject, head, err := read(n, key, p.Pools()...)
	if err != nil {
		return wire.Verdict{}, err
	}
	if doubt == "" {
		doubt = stale(n, subject.Now.Sub(time.UnixMilli(head.Header.Time)))
	}
	d := p.Decide(subject)
	v := wire.Verdict{
		Allowed: d.Allowed, DID: key.DID(), Policy: p.String(), Facts: d.Facts,
		Reasons: d.Reasons, Help: append([]string{}, d.Help...), Height: head.Header.Height, Current: doubt == "",
		Finality: finality,
	}
	if subject.Registered {
		v.Words = subject.Identity.Account.Words().String()
	}
	if !v.Current {
		v.Allowed = false
		v.Reasons = []string{doubt + ", so it may have missed a revocation and allows nobody"}
		v.Help = []string{"try again shortly; if this lasts, the node's owner should run `repute doctor`"}
	}
	return v, nil
}

// Account returns the stable account behind a key, or the one that the key
// would get by registering.
func Account(n *node.Node, key identity.PublicKey) (identity.Account, error) {
	subject, _, err := read(n, key)
	switch {
	case err != nil:
		return identity.Account{}, err
	case !subject.Registered:
		return key.Account(), nil
	}
	return subject.Identity.Account, nil
}

// Behind returns the identity for which a key speaks, by that key's own
// Account(). It returns nil if the key is unknown, headless or frozen, or the
// identity has revoked itself: whatever was granted to the key is then over.
func Behind(n *node.Node, keyHash identity.Account) (found *reputation.Identity, err error) {
	err = n.Ledger(func(ledger *reputation.Ledger, _ chain.Tip) (err error) {
		found, err = ledger.IdentityByHash(keyHash)
		return err
	})
	if refusal.CodeOf(err) == reputation.NotRegistered || err == nil && (found.Role > rule.Active || found.Retired) {
		return nil, nil
	}
	return found, err
}

func read(n *node.Node, key identity.PublicKey, pools ...string) (subject policy.Subject, head chain.Tip, err error) {
	err = n.Ledger(func(ledger *reputation.Ledger, tip chain.Tip) (err error) {
		head = tip
		subject, err = policy.Gather(ledger, key, time.Now(), pools...)
		return err
	})
	return subject, head, err
}

// outOfTouch says why the node knows that its chain may be old, if it does.
func outOfTouch(n *node.Node) string {
	switch {
	case !n.InTouch():
		return "this node is cut off from its peers"
	case !n.Ready():
		return "this node is behind its network, or is starting or stopping"
	}
	return ""
}

// stale catches a node whose peers withhold blocks. A node with no peers is
// either cut off or its whole network, which may rest for as long as it likes.
func stale(n *node.Node, headAge time.Duration) string {
	limit := max(staleBlocks*n.Genesis().Params.BlockInterval(), staleFloor)
	if headAge <= limit || len(n.Host().Peers()) == 0 {
		return ""
	}
	return fmt.Sprintf("this node has peers, yet its newest block is %d minutes old", headAge/time.Minute)
}
