// Package commitment holds the rules by which an identity gets its one place in
// the tree of anonymous proofs, and replaces the secret behind it.
package commitment

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/rule"
)

// The types of event.
const (
	TypePublish event.Type = "anon_commit"
	TypeReplace event.Type = "anon_replace"
)

// The codes with which these rules refuse an event.
const (
	Bad      refusal.Code = "bad_commitment"
	Exists   refusal.Code = "already_committed"
	Missing  refusal.Code = "no_commitment"
	TreeFull refusal.Code = "tree_full"
)

// Feature is what this package adds to the state machine.
var Feature = rule.Feature{Kinds: []rule.Kind{
	{Type: TypePublish, Code: 110, Signer: rule.MainKey, Prepare: naming(publish)},
	{Type: TypeReplace, Code: 111, Signer: rule.MainKey, HighValue: true, Prepare: naming(replace)},
}}

type body struct {
	Commitment rule.Hex32 `json:"commitment"`
}

// PublishDraft gives an identity its place.
func PublishDraft(c anon.Element) event.Draft {
	return rule.Draft(TypePublish, identity.PublicKey{}, body{c.Bytes()})
}

// ReplaceDraft begins a replacement or, naming the old commitment, calls one off.
func ReplaceDraft(c anon.Element) event.Draft {
	return rule.Draft(TypeReplace, identity.PublicKey{}, body{c.Bytes()})
}

func naming(apply func(*rule.Change, *rule.Holder, [32]byte) error) func(*params.Genesis, *event.Event) (rule.Rule, error) {
	return func(_ *params.Genesis, e *event.Event) (rule.Rule, error) {
		b, err := event.DecodeBody[body](e)
		if err != nil {
			return nil, err
		}
		if named, err := anon.ElementOf(b.Commitment); err != nil || named.IsZero() {
			return nil, refusal.New(Bad, "a commitment is a number above 0 and below the order of BN254's scalar field")
		}
		return func(c *rule.Change, from *rule.Holder) error { return apply(c, from, b.Commitment) }, nil
	}
}

// publish takes a commitment that another identity has too. To refuse it would
// let whoever copies a pending one lock its owner out.
func publish(c *rule.Change, from *rule.Holder, named [32]byte) error {
	if _, found, err := Of(c.View, from.Account); err != nil {
		return err
	} else if found {
		return refusal.New(Exists, "%s has a commitment already; `repute anon replace` changes it", from)
	}
	taken, err := Places(c.View)
	if err != nil {
		return err
	}
	if taken >= anon.MaxLeaves {
		return refusal.New(TreeFull, "all %d places of the tree of commitments are taken", anon.MaxLeaves)
	}
	records.Put(c, Record{Index: taken, Commitment: named, Since: from.RegisteredAt}, from.Account[:])
	places.Put(c, taken+1)
	return nil
}

func replace(c *rule.Change, from *rule.Holder, named [32]byte) error {
	r, found, err := Of(c.View, from.Account)
	switch {
	case err != nil:
		return err
	case !found:
		return refusal.New(Missing, "%s has published no commitment, so there is none to replace", from)
	case named == r.Newest():
		return refusal.New(Exists, "%s has named that commitment already", from)
	case named == r.Commitment:
		r.Next, r.NextAt = [32]byte{}, 0
	default:
		r.Next, r.NextAt = named, c.Block.Time+c.Params.AnonReplaceSeconds*1000
	}
	if err := r.Changes.Charge(c.View, from, "changes of commitment", c.Params.AnonChangeSeconds, c.Params.AnonChangeSavings); err != nil {
		return err
	}
	records.Put(c, r, from.Account[:])
	return nil
}
