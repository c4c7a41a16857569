package anonymous

import (
	"cmp"
	"math"
	"strings"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/client/threshold"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/policy"
	"github.com/repute-net/repute/reputation/stored"
)

// ParseTerms returns a want with only a bar and keys.
func ParseTerms(t wire.ThresholdTerms) (r threshold.Want, err error) {
	if t.Keys != "" {
		if r.Keys, err = blobid.Parse(strings.TrimSpace(t.Keys)); err != nil {
			return r, refusal.New(threshold.Malformed, "keys: %v", err)
		}
	}
	if t.Policy != "" {
		parsed, err := policy.Compile(t.Policy)
		if err == nil {
			r.Bar, err = parsed.Bar()
		}
		if err != nil {
			return r, refusal.New(threshold.Malformed, "policy: %v", err)
		}
	}
	ctx, err := stored.ParseContext(cmp.Or(t.Ctx, stored.General.String()))
	switch least := t.Threshold; {
	case err != nil:
		return r, refusal.New(threshold.Malformed, "ctx: %v", err)
	case least == nil && t.Ctx != "":
		return r, refusal.New(threshold.Malformed, "threshold is missing, and ctx means nothing without it")
	case least == nil:
	case !(*least >= 0 && *least <= anon.MaxScore):
		return r, refusal.New(threshold.Malformed, "threshold: a score is from 0 to %d, not %v", anon.MaxScore, *least)
	case *least != math.Ceil(*least):
		return r, refusal.New(threshold.Malformed, "threshold: proofs speak of whole points, from 0 to %d; for at least %v, ask for %v", anon.MaxScore, *least, math.Ceil(*least))
	default:
		*r.Bar.Score(ctx) = max(*r.Bar.Score(ctx), uint8(*least))
	}
	return r, nil
}

// ParseRequest is ParseTerms, with an audience and a nonce.
func ParseRequest(in wire.ThresholdRequest) (threshold.Want, error) {
	r, err := ParseTerms(in.ThresholdTerms)
	if err != nil {
		return r, err
	}
	r.Audience, r.Nonce = in.Audience, in.Nonce
	return r.Normal()
}
