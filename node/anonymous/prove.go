package anonymous

import (
	"context"
	"errors"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/client/threshold"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/anon/zk"
)

// Prove answers a request with the node's secret. Only the owner's explicit
// wish may lead here. A refusal may name the identity's facts, so it is for the
// owner alone. In a sign-in, keys that the ruleset does not pin come from
// provider, which is nil otherwise.
func (s *Service) Prove(ctx context.Context, want threshold.Want, provider Fetcher) (wire.ThresholdProof, error) {
	want, err := want.Normal()
	if err != nil {
		return wire.ThresholdProof{}, err
	}
	found, err := s.survey(ctx, want, provider)
	if err != nil {
		return wire.ThresholdProof{}, err
	}
	if found.obstacle != nil {
		return wire.ThresholdProof{}, found.obstacle
	}
	network := s.config.Genesis
	claim := anon.Claim{
		Network: network.ID(), Root: found.root, Bar: want.Bar, Audience: want.Audience, Provider: want.Provider,
		Nonce: want.Nonce, Nullifier: found.secret.Nullifier(network.ID(), want.Audience),
	}
	p := wire.ThresholdProof{
		Kind: wire.ThresholdProofKind, Network: network.HexID(), Audience: claim.Audience, Provider: claim.Provider,
		Nonce: claim.Nonce, Bar: claim.Bar, Root: claim.Root, Nullifier: claim.Nullifier, Keys: found.keys.CID.String(),
	}
	if err = s.enclose(&p, found); err == nil {
		p.Proof, err = s.prove(ctx, claim, found)
	}
	if err != nil {
		return wire.ThresholdProof{}, err
	}
	return p, nil
}

// enclose adds what the proof's verifier lacks. A provider has a node; the
// reader of a file may have only the genesis.
func (s *Service) enclose(p *wire.ThresholdProof, found *survey) (err error) {
	if p.Provider == "" {
		p.KeysBlob = found.keys.Blob
	}
	switch {
	case found.trail == nil:
	case p.Provider != "":
		p.Checkpoint = &finality.Trail{Final: found.trail.Final}
	default:
		p.Checkpoint = found.trail
		p.Ruleset, err = s.pinningRuleset(found.trail.Final.Checkpoint.Ruleset)
	}
	return err
}

func (s *Service) prove(ctx context.Context, claim anon.Claim, found *survey) ([]byte, error) {
	if err := s.proving.take(ctx); err != nil {
		return nil, err
	}
	defer s.proving.leave()
	prover, err := s.prover(ctx, found)
	if err != nil {
		return nil, err
	}
	proof, err := prover.Prove(claim, found.secret, found.path)
	if errors.Is(err, zk.ErrBadKeys) {
		err = refusal.New(threshold.BadKeys, "%s: %v", found.keys.CID, err)
	}
	return proof, err
}
