package login

import (
	"context"
	"net/http"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/anonymous"
	"github.com/repute-net/repute/node/client/threshold"
	"github.com/repute-net/repute/node/wire"
)

// Prover makes threshold proofs, as *anonymous.Service does.
type Prover interface {
	Crowd(context.Context, threshold.Want, anonymous.Fetcher) (wire.Crowd, error)
	Prove(context.Context, threshold.Want, anonymous.Fetcher) (wire.ThresholdProof, error)
}

// GetAtMost downloads a blob of the attempt's keys, which the caller must check
// against its CID.
func (p page) GetAtMost(ctx context.Context, c cid.Cid, limit int) ([]byte, error) {
	status, blob, err := roundTrip(ctx, http.MethodGet, p.provider+p.path+"/keys/"+c.String(), nil, limit)
	switch {
	case err != nil && ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil:
		return nil, refusal.New(Unreachable, "the node can't reach %s: %s", p.provider, tame(err.Error(), maxSentence))
	case status != http.StatusOK:
		return nil, refusal.New(BadProvider, "%s chose them, but answered with status %d", p.provider, status)
	case len(blob) > limit:
		return nil, refusal.New(BadProvider, "%s sent more than %d bytes", p.provider, limit)
	}
	return blob, nil
}

// sameTerms refuses unless the provider still asks for what the owner approved.
func sameTerms(at page, approved, asked *wire.AnonymousTerms) error {
	if approved == nil && asked == nil || approved != nil && asked != nil && *approved == *asked {
		return nil
	}
	return refusal.New(OtherTerms, "you approved %s, but %s now asks for %s; nothing was sent", describeTerms(approved), at.provider, describeTerms(asked))
}

func describeTerms(terms *wire.AnonymousTerms) string {
	if terms == nil {
		return "a sign-in that names you"
	}
	return "an anonymous proof of " + terms.Bar.String() + " under the keys " + tame(terms.Keys, maxName)
}

// requestOf reads what an anonymous attempt asks. As in a statement, the
// provider is where the proof goes, whatever the other side calls itself.
func requestOf(at page, attempt wire.SignIn) (threshold.Want, error) {
	keys, err := blobid.Parse(attempt.Anonymous.Keys)
	if err != nil {
		return threshold.Want{}, refusal.New(BadProvider, "%s does not name the keys of its anonymous sign-in by a CID", at.provider)
	}
	return threshold.Want{Bar: attempt.Anonymous.Bar, Audience: attempt.Origin, Provider: at.provider, Nonce: attempt.Nonce, Keys: keys}, nil
}

// previewAnonymously replaces the provider's words for its policy with the bar,
// which is what a proof would really reveal.
func previewAnonymously(ctx context.Context, prover Prover, at page, attempt wire.SignIn) (wire.LoginPreview, error) {
	request, err := requestOf(at, attempt)
	if err != nil {
		return wire.LoginPreview{}, err
	}
	crowd, err := prover.Crowd(ctx, request, at)
	return wire.LoginPreview{
		App: attempt.App, Origin: attempt.Origin, Provider: at.provider, Policy: request.Bar.String(),
		ExpiresAt: attempt.ExpiresAt, Anonymous: attempt.Anonymous, Crowd: &crowd,
	}, err
}

// approveAnonymously sends a proof, or nothing if the identity falls short.
func approveAnonymously(ctx context.Context, prover Prover, at page, attempt wire.SignIn) (wire.SignIn, error) {
	preview, err := previewAnonymously(ctx, prover, at, attempt)
	if err != nil {
		return wire.SignIn{}, err
	}
	if !preview.Crowd.Meets {
		return preview.Shortfall(), nil
	}
	request, err := requestOf(at, attempt)
	if err != nil {
		return wire.SignIn{}, err
	}
	made, err := prover.Prove(ctx, request, at)
	if err != nil {
		return wire.SignIn{}, err
	}
	return deliver(ctx, at, attempt, made)
}
