// Package threshold checks anonymous threshold proofs. It needs only the
// network's genesis and a clock, and imports neither libp2p nor badger.
//
//	proof, err := threshold.Parse(file)
//	proved, err := threshold.Verify(genesis, proof, threshold.Want{
//		Audience: "https://forum.example", Nonce: nonce, Bar: anon.Bar{General: 60},
//	}, time.Now())
//	if err == nil && !proved.Unsafe { account := proved.Nullifier.String() ... }
//
// The caller must accept each nonce only once.
package threshold

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"io"
	"time"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/anon/zk"
)

// MaxFileBytes holds a proof with the longest trail, in base64.
const MaxFileBytes = 10 << 20

// Why a proof is refused.
const (
	Malformed     refusal.Code = "malformed"
	OtherNetwork  refusal.Code = "other_network"
	WrongAudience refusal.Code = "wrong_audience"
	OtherProvider refusal.Code = "other_provider"
	WrongNonce    refusal.Code = "wrong_nonce"
	LowerBar      refusal.Code = "lower_bar"
	Expired       refusal.Code = "root_expired"
	UnknownRoot   refusal.Code = "unknown_root"
	OtherKeys     refusal.Code = "other_keys"
	BadKeys       refusal.Code = "bad_keys"
	False         refusal.Code = "false_proof"
	NewerRules    refusal.Code = "newer_rules"
	// NoKeys and NoCommittee say that Verify lacks what a node may have: keys
	// of its own, or a tree.
	NoKeys      refusal.Code = "no_keys"
	NoCommittee refusal.Code = "no_committee"
)

// Parse reads a proof's JSON. It verifies nothing.
func Parse(raw []byte) (p wire.ThresholdProof, err error) {
	if len(raw) > MaxFileBytes {
		return p, refusal.New(Malformed, "a threshold proof has at most %d bytes", MaxFileBytes)
	}
	decoder := json.NewDecoder(bytes.NewReader(raw))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&p); err != nil {
		return wire.ThresholdProof{}, refusal.New(Malformed, "this is not a threshold proof: %.200s", err.Error())
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return wire.ThresholdProof{}, refusal.New(Malformed, "this is not a threshold proof: more follows its end")
	}
	return p, nil
}

// Verify follows a proof's committees from the genesis to the checkpoint that
// signs its root, and checks it under the keys that want or that checkpoint's
// ruleset pins. Every error is a refusal with one of this package's codes.
func Verify(g *params.Genesis, p wire.ThresholdProof, want Want, now time.Time) (*Proved, error) {
	admitted, err := Admit(g, p, want, now)
	if err != nil {
		return nil, err
	}
	if err := confirm(g, p); err != nil {
		return nil, err
	}
	if !want.Keys.Defined() {
		if want.Keys, err = pinned(p); err != nil {
			return nil, err
		}
	}
	keys, err := CarriedKeys(p, want.Keys)
	if err != nil {
		return nil, err
	}
	return admitted.Check(keys)
}

func confirm(g *params.Genesis, p wire.ThresholdProof) error {
	switch {
	case len(g.Founders) == 0:
		return refusal.New(NoCommittee, "no committee signs this network's roots, so only a full node can check the proof")
	case p.Checkpoint == nil:
		return refusal.New(UnknownRoot, "the proof carries no checkpoint, so nothing vouches for its root")
	}
	if _, err := p.Checkpoint.Verify(g); err != nil {
		return refusal.New(UnknownRoot, "no committee that can be traced from the genesis made its checkpoint final: %v", err)
	}
	if at := p.Checkpoint.Final.Checkpoint; at.AnonRoot != p.Root.Hash.Bytes() || at.Height != p.Root.Height || at.Time != p.Root.Time {
		return refusal.New(UnknownRoot, "the proof's root is not the one that its checkpoint signs")
	}
	return nil
}

// pinned returns the keys of the ruleset that a confirmed checkpoint signs.
func pinned(p wire.ThresholdProof) (cid.Cid, error) {
	var rules params.Ruleset
	if len(p.Ruleset) > 0 && (sha256.Sum256(p.Ruleset) != p.Checkpoint.Final.Checkpoint.Ruleset || json.Unmarshal(p.Ruleset, &rules) != nil) {
		return cid.Undef, refusal.New(Malformed, "the proof's ruleset is not the one that its checkpoint signs")
	}
	keys, err := cid.Decode(rules.AnonymousKeys)
	if err != nil {
		return cid.Undef, refusal.New(NoKeys, "no ruleset pins the proof's keys, %.64q, and whoever made them may be able to forge proofs; pin keys that you trust", p.Keys)
	}
	return keys, nil
}

// CarriedKeys reads the keys in a proof, if they are the trusted ones.
func CarriedKeys(p wire.ThresholdProof, trusted cid.Cid) (*zk.Keys, error) {
	if err := Uses(p, trusted); err != nil {
		return nil, err
	}
	keys, err := zk.ParseKeys(p.KeysBlob)
	if err != nil || !keys.CID.Equals(trusted) {
		return nil, refusal.New(BadKeys, "the proof does not carry the keys %s, which it names", trusted)
	}
	return keys, nil
}

// Uses refuses a proof that names other keys than the trusted ones.
func Uses(p wire.ThresholdProof, trusted cid.Cid) error {
	if p.Keys != trusted.String() {
		return refusal.New(OtherKeys, "the proof uses the keys %.64q, and the pinned ones are %s", p.Keys, trusted)
	}
	return nil
}
