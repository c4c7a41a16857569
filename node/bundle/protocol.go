package bundle

import (
	"context"
	"errors"
	"slices"
	"time"

	ics23 "github.com/cosmos/ics23/go"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/client/offline"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation/stored"
	"github.com/repute-net/repute/store/smt"
)

// A request is one of these bytes, the hash of a checkpoint's block, and a key.
// The response is an ics23 proof, or empty if that checkpoint is not served.
const (
	stateTree  = 's'
	scoresTree = 'c'
	keyStart   = 1 + len(chain.Hash{})
)

// The timeout leaves room for the first request at a checkpoint to compute the scores.
var protocol = p2p.Protocol{
	Name: "proof/1", MaxRequest: keyStart + smt.MaxKeyBytes, MaxResponse: offline.MaxProofBytes,
	Timeout: time.Minute, PerSecond: 50, Burst: 200,
}

var errRequest = errors.New("the request for a proof is malformed")

// Serve answers peers' requests for proofs.
func (p *Prover) Serve(host *p2p.Host) {
	host.Handle(protocol, func(ctx context.Context, _ p2p.PeerID, request []byte) ([]byte, error) {
		proof, err := p.answer(ctx, request)
		if errors.Is(err, ErrNotServed) {
			return nil, nil
		} else if err != nil {
			return nil, err
		}
		return proof.Marshal()
	})
}

func (p *Prover) answer(ctx context.Context, request []byte) (*ics23.CommitmentProof, error) {
	if len(request) <= keyStart {
		return nil, errRequest
	}
	block, key := chain.Hash(request[1:]), request[keyStart:]
	view := p.chain.View()
	defer view.Close()
	height, err := p.served(view, block)
	switch {
	case err != nil:
		return nil, err
	case request[0] == stateTree:
		state, err := view.ProverAt(height)
		if err != nil {
			return nil, err
		}
		return state.Prove(key)
	case request[0] == scoresTree && len(key) == len(identity.Account{}):
		scores, err := p.scores(ctx, p.life, block)
		if err != nil {
			return nil, err
		}
		return scores.Prove(identity.Account(key))
	}
	return nil, errRequest
}

func ask(ctx context.Context, host *p2p.Host, peer p2p.PeerID, tree byte, block [32]byte, key []byte) ([]byte, error) {
	proof, err := host.Request(ctx, peer, protocol, slices.Concat([]byte{tree}, block[:], key))
	if err == nil && len(proof) == 0 {
		return nil, ErrNotServed
	}
	return proof, err
}

// FetchValue asks a peer for a state key at a final checkpoint's block, and
// checks the answer against its state root. It returns nil for a proved absence,
// ErrNotServed if the peer is at another checkpoint, and offline.ErrUnproved for a lie.
func FetchValue(ctx context.Context, host *p2p.Host, peer p2p.PeerID, block, stateRoot [32]byte, key []byte) ([]byte, error) {
	proof, err := ask(ctx, host, peer, stateTree, block, key)
	if err != nil {
		return nil, err
	}
	return offline.Value(stateRoot, key, proof)
}

// FetchStanding is FetchValue for an account's trust and scores.
func FetchStanding(ctx context.Context, host *p2p.Host, peer p2p.PeerID, block, scoresRoot [32]byte, a identity.Account) (stored.Standing, error) {
	proof, err := ask(ctx, host, peer, scoresTree, block, a[:])
	if err != nil {
		return stored.Standing{}, err
	}
	return offline.Standing(scoresRoot, a, proof)
}
