// Package commitments is a node's care of its own commitment: it publishes one,
// says how it stands, and drafts the replacement that the owner asks for.
package commitments

import (
	"context"
	"log/slog"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/anon/commitment"
	"github.com/repute-net/repute/reputation/rule"
)

// Node is what an Owner needs of its node, full or light.
type Node interface {
	Genesis() *params.Genesis
	View(func(*rule.View) error) error
	Pending(func(*rule.View) error) error
	Act(context.Context, event.Draft) (event.ID, error)
}

// Owner acts for one node. It is safe for concurrent use.
type Owner struct {
	Node Node
	// Key returns the key in use.
	Key func() *identity.PrivateKey
	// Changed returns a channel that is closed when the state next changes.
	Changed func() <-chan struct{}
	// Current reports whether the node has the network's state, and its own
	// earlier events are pending again.
	Current func() bool
	// Unasked lets Run publish.
	Unasked bool
	Log     *slog.Logger
}

// place is what a state says of the node's identity.
type place struct {
	commitment.Record
	self      *rule.Holder
	published bool
}

func (o *Owner) read(state func(func(*rule.View) error) error) (p place, err error) {
	err = state(func(v *rule.View) (err error) {
		if p.self, err = v.Resolve(o.Key().Public()); err == nil {
			p.Record, p.published, err = commitment.Of(v, p.self.Account)
		}
		return err
	})
	return p, err
}

func (o *Owner) commit(secret anon.Secret) anon.Element {
	return secret.Commitment(o.Node.Genesis().ID())
}

// opens reports whether the key has the secret of a commitment.
func (o *Owner) opens(committed [32]byte) bool {
	key := o.Key()
	return committed == o.commit(key.Secret()).Bytes() || committed == o.commit(key.OwnSecret()).Bytes()
}

// Secret returns the secret in use: the one that the key carries, unless a
// replacement has put the key's own in its place. A replacement thus writes no
// file, and can lose nothing. With an error comes the one carried.
func (o *Owner) Secret() (anon.Secret, error) {
	key := o.Key()
	if key.Secret() == key.OwnSecret() {
		return key.Secret(), nil
	}
	p, err := o.read(o.Node.Pending)
	if err == nil && p.Newest() == o.commit(key.OwnSecret()).Bytes() {
		return key.OwnSecret(), nil
	}
	if refusal.CodeOf(err) == rule.NotRegistered {
		err = nil
	}
	return key.Secret(), err
}

// Replacement drafts the change to the key's own secret, which no earlier key has.
func (o *Owner) Replacement() (event.Draft, error) {
	own := o.commit(o.Key().OwnSecret())
	p, err := o.read(o.Node.Pending)
	if err == nil && p.Newest() == own.Bytes() {
		err = refusal.New(commitment.Exists, "the identity has named this key's secret already; if that was stolen, so was the key: run `repute key rotate`, and then this again")
	}
	return commitment.ReplaceDraft(own), err
}

// Cancellation drafts the calling off of a replacement.
func (o *Owner) Cancellation() (event.Draft, error) {
	p, err := o.read(o.Node.Pending)
	if err != nil {
		return event.Draft{}, err
	}
	if !p.Replacing() {
		return event.Draft{}, refusal.New(commitment.Missing, "no replacement is under way")
	}
	old, err := anon.ElementOf(p.Commitment)
	return commitment.ReplaceDraft(old), err
}
