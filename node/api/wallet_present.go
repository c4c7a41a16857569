package api

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/credcheck"
	"github.com/repute-net/repute/node/credwallet"
	"github.com/repute-net/repute/node/issuer"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credential/sdjwt"
)

var errFormerKey = refusal.New(credwallet.NotHolder, "the credential is bound to a key that this node does not sign with now; its anchor still counts, but to present it ask its issuer for a new one")

// holderNode is a node as a holder's key and as a verifier's chain.
type holderNode struct{ *node.Node }

func (n holderNode) Public() identity.PublicKey { return n.Key() }

func (n holderNode) Mirrored(ctx context.Context, text string) ([]string, error) {
	id, err := cid.Decode(text)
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

func (s *Server) presentHeld(_ context.Context, in *withBody[wire.PresentCredential]) (wire.Presentation, error) {
	made, err := s.makePresentation(in.Body, time.Now())
	return made, walletRefused(err)
}

func (s *Server) makePresentation(q wire.PresentCredential, now time.Time) (made wire.Presentation, err error) {
	c, err := s.held.Get(q.ID)
	if err != nil {
		return made, err
	}
	if c.Holder != s.node.Key() {
		return made, errFormerKey
	}
	if err := c.InForce(now); err != nil {
		return made, err
	}
	text, err := c.Present(holderNode{s.node}, q.Disclose, sdjwt.Challenge{Audience: q.Audience, Nonce: q.Nonce}, now)
	if err != nil {
		return made, err
	}
	// Read back, so that the owner is told what the verifier will see.
	shown, err := sdjwt.Parse(text)
	if err != nil {
		return made, err
	}
	return wire.Presentation{Presentation: text, Claims: credcheck.Claims(shown), ExpiresAt: now.Add(sdjwt.BindingLife).Unix()}, nil
}

func (s *Server) verifyPresentation(ctx context.Context, in *withBody[wire.VerifyPresentation]) (wire.PresentationVerdict, error) {
	verdict, err := s.verifier.Verify(ctx, in.Body, time.Now())
	return verdict, walletRefused(err)
}
