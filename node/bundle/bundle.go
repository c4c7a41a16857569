package bundle

import (
	"context"
	"fmt"
	"slices"

	ics23 "github.com/cosmos/ics23/go"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/client/offline"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/stored"
)

// Bundle proves a subject's record and scores at the end of a trail, or returns
// ErrNotServed if this node's chain has another final checkpoint.
func (p *Prover) Bundle(ctx context.Context, trail finality.Trail, subject offline.Subject) (wire.Bundle, error) {
	checkpoint := trail.Final.Checkpoint
	view := p.chain.View()
	defer view.Close()
	height, err := p.served(view, checkpoint.Block)
	if err != nil {
		return wire.Bundle{}, err
	}
	state, err := view.ProverAt(height)
	if err != nil {
		return wire.Bundle{}, err
	}
	return assemble(p.chain.Genesis(), trail, subject, state.Prove, func(a identity.Account) (*ics23.CommitmentProof, error) {
		scores, err := p.scores(ctx, p.life, checkpoint.Block)
		if err != nil {
			return nil, err
		}
		if scores.Root() != checkpoint.ScoresRoot {
			return nil, fmt.Errorf("the scores that this node computes for block %d are not those that the committee signed", height)
		}
		return scores.Prove(a)
	})
}

// assemble looks the subject up as a verifier will, and keeps the proof of each read.
func assemble(g *params.Genesis, trail finality.Trail, subject offline.Subject,
	state func([]byte) (*ics23.CommitmentProof, error), score func(identity.Account) (*ics23.CommitmentProof, error),
) (b wire.Bundle, err error) {
	b = wire.Bundle{Kind: wire.BundleKind, Network: g.HexID(), Subject: subject.Label()}
	if b.Trail, err = trail.MarshalBinary(); err != nil {
		return b, err
	}
	hash, _ := subject.Hash()
	found, err := offline.State(func(key []byte) ([]byte, error) {
		proof, err := state(key)
		if err != nil {
			return nil, err
		}
		raw, err := proof.Marshal()
		exist := proof.GetExist()
		if exist != nil && slices.Equal(key, stored.AliasKey(hash)) {
			b.State = nil // the alias makes it needless to show that the key has no record
		}
		if b.State = append(b.State, raw); exist == nil {
			return nil, err
		}
		return exist.Value, err
	}).Lookup(subject)
	if err != nil || found == nil {
		return b, err
	}
	if found.Key.Account() == hash {
		b.State = b.State[len(b.State)-1:] // the record names its main key, so no alias is needed
	}
	proof, err := score(found.Account)
	if err != nil {
		return b, err
	}
	b.Score, err = proof.Marshal()
	return b, err
}
