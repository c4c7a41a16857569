package threshold

import (
	"time"
	"unicode/utf8"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/signin/proof"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/anon/zk"
)

const (
	// MaxNonceBytes is the longest nonce.
	MaxNonceBytes = 256
	// clockSlack is how far the verifier's clock may be behind the network's.
	clockSlack = 5 * time.Minute
)

// Want is what a proof must show.
type Want struct {
	// Bar is the least that will do. The zero value takes any authenticated identity.
	Bar anon.Bar
	// Provider is empty, except in a sign-in.
	Audience, Provider, Nonce string
	// Keys is the trusted setup. If it is undefined, the network's is meant.
	Keys cid.Cid
}

// Normal returns w with the one spelling of its audience, since each spelling
// would be another account. It refuses a missing audience or nonce.
func (w Want) Normal() (Want, error) {
	origin, err := proof.NormalizeOrigin(w.Audience)
	if err != nil {
		return w, refusal.New(Malformed, "audience: %v", err)
	}
	if w.Nonce == "" || len(w.Nonce) > MaxNonceBytes || !utf8.ValidString(w.Nonce) {
		return w, refusal.New(Malformed, "nonce: give the application's, as 1 to %d bytes of UTF-8", MaxNonceBytes)
	}
	w.Audience = origin
	return w, nil
}

// Expiry returns the last moment at which a root is acceptable.
func Expiry(p *params.Params, root anon.Root) time.Time {
	return time.UnixMilli(root.Time).Add(p.AnonRootLife())
}

// Admitted is a proof that claims what its verifier wants. Nothing is known
// yet of its root, or of whether it holds.
type Admitted struct {
	claim   anon.Claim
	proof   []byte
	expires time.Time
}

// Admit makes the checks that cost nothing. It is the first step of Verify,
// for a verifier that confirms roots and finds keys in its own way.
func Admit(g *params.Genesis, p wire.ThresholdProof, want Want, now time.Time) (*Admitted, error) {
	want, err := want.Normal()
	if err != nil {
		return nil, err
	}
	expires := Expiry(&g.Params, p.Root)
	switch {
	case p.Kind != wire.ThresholdProofKind:
		return nil, refusal.New(Malformed, "the proof's kind is %.60q, not %q", p.Kind, wire.ThresholdProofKind)
	case p.Network != g.HexID():
		return nil, refusal.New(OtherNetwork, "the proof is of another network: %.64q, not %s", p.Network, g.HexID())
	case g.VersionAt(p.Root.Height) > params.KnownVersion:
		return nil, refusal.New(NewerRules, "the proof's block %d follows rule version %d, and this program knows only up to %d; upgrade repute to check this proof", p.Root.Height, g.VersionAt(p.Root.Height), params.KnownVersion)
	case p.Audience != want.Audience:
		return nil, refusal.New(WrongAudience, "the proof is for another audience: %.200q, not %s", p.Audience, want.Audience)
	case p.Provider != want.Provider:
		return nil, refusal.New(OtherProvider, "the proof is for another provider: %.200q, not %q", p.Provider, want.Provider)
	case p.Nonce != want.Nonce:
		return nil, refusal.New(WrongNonce, "the proof answers another nonce")
	case !p.Bar.Covers(want.Bar):
		return nil, refusal.New(LowerBar, "the proof shows %s, which is less than %s", p.Bar, want.Bar)
	case p.Root.Time > now.Add(clockSlack+time.Duration(g.Params.MaxDriftSeconds)*time.Second).UnixMilli():
		return nil, refusal.New(UnknownRoot, "the proof's root is dated in the future; check this machine's clock")
	case now.After(expires):
		return nil, refusal.New(Expired, "the proof's root, of block %d, has expired, as each does after %d seconds; make a new proof", p.Root.Height, g.Params.AnonRootSeconds)
	}
	return &Admitted{proof: p.Proof, expires: expires, claim: anon.Claim{
		Network: g.ID(), Root: p.Root, Bar: p.Bar,
		Audience: want.Audience, Provider: want.Provider, Nonce: want.Nonce, Nullifier: p.Nullifier,
	}}, nil
}

// Proved is what a proof shows. It was so at the root's time.
type Proved struct {
	anon.Claim
	Keys cid.Cid
	// Unsafe says that one party made the keys, and could have forged the proof.
	Unsafe  bool
	Expires time.Time
}

// Check is the last step of Verify. The caller has confirmed the root, and
// trusts the keys.
func (a *Admitted) Check(keys *zk.Keys) (*Proved, error) {
	if err := keys.Verify(a.claim, a.proof); err != nil {
		return nil, refusal.New(False, "%v", err)
	}
	return &Proved{Claim: a.claim, Keys: keys.CID, Unsafe: keys.Unsafe, Expires: a.expires}, nil
}

// Verdict words the outcome of a verification. It returns an error that is no
// refusal, since that says nothing of the proof.
func Verdict(p *Proved, err error) (wire.ThresholdVerdict, error) {
	if refused, ok := refusal.As(err); ok {
		return wire.ThresholdVerdict{Code: string(refused.Code), Reason: refused.Message}, nil
	} else if err != nil {
		return wire.ThresholdVerdict{}, err
	}
	return wire.ThresholdVerdict{
		Valid: true, Bar: p.Bar.String(), Audience: p.Audience, Nullifier: p.Nullifier.String(),
		Keys: p.Keys.String(), Unsafe: p.Unsafe, Height: p.Root.Height, ExpiresAt: p.Expires.Unix(),
	}, nil
}
