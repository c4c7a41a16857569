package api

import (
	"context"
	"encoding/json"
	"maps"
	"slices"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/anonymous"
	"github.com/repute-net/repute/node/commitments"
	"github.com/repute-net/repute/node/credcheck"
	"github.com/repute-net/repute/node/issuer"
	"github.com/repute-net/repute/node/light"
	"github.com/repute-net/repute/node/signin/login"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
)

// anyNode is what a full node and a light one both offer. On a light node a
// read may run more than once, and its scans fail with light.ErrNoLists.
type anyNode interface {
	login.Signer
	credcheck.Chain
	actor
	Account() identity.Account
	Host() *p2p.Host
	Commitment() *commitments.Owner
	Anonymous() *anonymous.Service
	Ledger(func(*reputation.Ledger, chain.Tip) error) error
	// height is that of the block whose state the node reads.
	height() uint64
	// relay hands on an event that anyone signed.
	relay(context.Context, *event.Event) error
}

// actor signs and sends for the owner.
type actor interface {
	// Pending reads the state that the node's next event would meet.
	Pending(func(*rule.View) error) error
	Act(context.Context, event.Draft) (event.ID, error)
	Sign(statement []byte) ([]byte, error)
	HoldRegistration() error
}

type fullNode struct{ *node.Node }

func (n fullNode) height() uint64 { return n.Chain().Head().Header.Height }

func (n fullNode) relay(ctx context.Context, e *event.Event) error {
	_, err := n.Submit(ctx, e.Bytes())
	return err
}

func (n fullNode) Mirrored(ctx context.Context, text string) ([]string, error) {
	id, err := blobid.Parse(text)
	if err != nil {
		return nil, err
	}
	// Anyone may be an issuer, and announce the largest blob there is.
	blob, err := n.Blobs().GetAtMost(ctx, id, issuer.MaxEditionBytes)
	if err != nil {
		return nil, err
	}
	var edition issuer.Bundle
	err = json.Unmarshal(blob, &edition)
	return slices.Sorted(maps.Values(edition.Lists)), err
}

type lightNode struct{ *light.Node }

func (n lightNode) height() uint64 { return n.Finality().FinalHeight }

func (n lightNode) relay(ctx context.Context, e *event.Event) error { return n.Submit(ctx, e) }

// Mirrored finds nothing, as a light node fetches no blobs. The revocations
// that an issuer announced are in the state.
func (lightNode) Mirrored(context.Context, string) ([]string, error) { return nil, light.ErrNoLists }
