package signin

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/client/threshold"
	"github.com/repute-net/repute/node/signin/proof"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/anon/zk"
)

const (
	// maxProofs bounds the verifying that one attempt can ask for.
	maxProofs = 8
	// maxVerifying leaves the rest of the processors to the chain, and
	// verifyPatience is how long a proof waits for its turn.
	maxVerifying   = 2
	verifyPatience = 10 * time.Second
	// finishWithin keeps an approval from being saved for after a revocation,
	// which the provider could not notice.
	finishWithin = 2 * time.Minute
)

// makeAnonymous adds to a checked application what an anonymous one needs.
func (a *App) makeAnonymous(request wire.AppRequest) (err error) {
	keys := strings.TrimSpace(request.Keys)
	if a.Anonymous = request.Anonymous; !a.Anonymous {
		if keys != "" {
			return refusal.New(BadApp, "keys are only for an anonymous application; make it anonymous, or leave them out")
		}
		return nil
	}
	if keys != "" {
		if a.Keys, err = blobid.Parse(keys); err != nil {
			return refusal.New(BadApp, "keys: %v", err)
		}
	}
	origins := slices.Clone(a.Origins)
	for _, uri := range a.RedirectURIs {
		origin, _ := proof.NormalizeOrigin(uri) // checkRedirect has read it
		origins = append(origins, origin)
	}
	slices.Sort(origins)
	if origins = slices.Compact(origins); len(origins) > 1 {
		return refusal.New(BadApp, "an anonymous application has one origin, or each person would get an account at each; this has %s and %s", origins[0], origins[1])
	}
	a.bar, err = a.compiled.Bar()
	return err
}

// Setup returns the keys under which an anonymous application takes proofs now.
func (s *Service) Setup(ctx context.Context, app App) (*zk.Keys, error) {
	if app.broken != nil {
		return nil, fmt.Errorf("the policy of %q can't be proven here, so add the application again: %w", app.Name, app.broken)
	}
	return s.gate.Anonymous().Keys(ctx, app.Keys)
}

// terms is nil unless the attempt is anonymous.
func (a *attempt) terms() *wire.AnonymousTerms {
	if !a.App.Anonymous {
		return nil
	}
	return &wire.AnonymousTerms{Bar: a.App.bar, Keys: a.keys.String()}
}

// parseThresholdProof looks at the kind first, so that the key in a named
// statement is never decoded. Its refusals repeat nothing of the input.
func parseThresholdProof(raw []byte) (p wire.ThresholdProof, err error) {
	var head struct{ Kind string }
	switch {
	case len(raw) > proof.MaxBytes:
		return p, refusal.New(proof.Malformed, "a proof may have at most %d bytes", proof.MaxBytes)
	case json.Unmarshal(raw, &head) != nil || head.Kind != wire.ThresholdProofKind:
		return p, refusal.New(AnonymousOnly, "this sign-in is anonymous, and takes only a proof of the kind %s; answer it with `repute login`", wire.ThresholdProofKind)
	case json.Unmarshal(raw, &p) != nil:
		return p, refusal.New(proof.Malformed, "a field of the threshold proof is ill-formed")
	}
	return p, nil
}

// answerAnonymously approves an attempt for whoever proves its bar. There is no
// denial, since an identity that falls short has no proof to send.
func (s *Service) answerAnonymously(ctx context.Context, id string, raw []byte) (attempt, error) {
	p, err := parseThresholdProof(raw)
	if err != nil {
		return attempt{}, err
	}
	a, err := s.attempts.update(id, func(a *attempt) error {
		if a.status == wire.SignInWaiting && a.nonce != p.Nonce {
			return refusal.New(proof.WrongNonce, "the proof was made for another sign-in")
		}
		if err := a.expects(p.Nonce); err != nil {
			return err
		}
		if a.proofs >= maxProofs {
			return refusal.New(TooManyProofs, "this sign-in has had %d proofs; go back to the site and start again", maxProofs)
		}
		a.proofs++
		return nil
	})
	if err != nil {
		return attempt{}, err
	}
	if _, err := s.present(a.App); err != nil {
		return attempt{}, err
	}
	want := threshold.Want{Bar: a.App.bar, Audience: a.Origin, Provider: a.provider, Nonce: a.nonce, Keys: a.keys}
	if err := s.verify(ctx, p, want); err != nil {
		return attempt{}, err
	}
	// Of two proofs that got this far together, only one finds the attempt waiting.
	return s.attempts.update(id, func(a *attempt) error {
		if err := a.expects(p.Nonce); err != nil {
			return err
		}
		a.visitor, a.status = Visitor{Nullifier: p.Nullifier}, wire.SignInApproved
		if soon := time.Now().Add(finishWithin); soon.Before(a.expires) {
			a.expires = soon
		}
		return nil
	})
}

func (s *Service) verify(ctx context.Context, p wire.ThresholdProof, want threshold.Want) error {
	turn, cancel := context.WithTimeout(ctx, verifyPatience)
	defer cancel()
	select {
	case s.verifying <- struct{}{}:
		defer func() { <-s.verifying }()
		_, err := s.gate.Anonymous().Verify(ctx, p, want)
		return err
	case <-turn.Done():
		return refusal.New(wire.CodeRateLimited, "this node is busy checking other proofs; try again shortly")
	}
}

// finishAnonymously uses up an approval. There is no key to judge again.
func (s *Service) finishAnonymously(before attempt) (attempt, error) {
	if _, err := s.present(before.App); err != nil {
		return attempt{}, err
	}
	return s.attempts.update(before.id, func(a *attempt) error {
		err := a.approved()
		if err == nil {
			a.status = wire.SignInExpired
		}
		return err
	})
}
