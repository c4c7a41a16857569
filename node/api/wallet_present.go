package api

import (
	"context"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/credcheck"
	"github.com/repute-net/repute/node/credwallet"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credential/sdjwt"
)

var errFormerKey = refusal.New(credwallet.NotHolder, "the credential is bound to a key that this node does not sign with now; its anchor still counts, but to present it ask its issuer for a new one")

// holderNode is a node as a holder's key.
type holderNode struct{ anyNode }

func (n holderNode) Public() identity.PublicKey { return n.Key() }

func (s *Server) presentHeld(_ context.Context, in *withBody[wire.PresentCredential]) (wire.Presentation, error) {
	made, err := s.makePresentation(in.Body, time.Now())
	return made, walletRefused(err)
}

func (s *Server) makePresentation(q wire.PresentCredential, now time.Time) (made wire.Presentation, err error) {
	c, err := s.held.Get(q.ID)
	if err != nil {
		return made, err
	}
	if c.Holder != s.base.Key() {
		return made, errFormerKey
	}
	if err := c.InForce(now); err != nil {
		return made, err
	}
	text, err := c.Present(holderNode{s.base}, q.Disclose, sdjwt.Challenge{Audience: q.Audience, Nonce: q.Nonce}, now)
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
