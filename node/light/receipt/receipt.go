// Package receipt proves to a peer that an event is in the transparency log, which
// is how a node without blocks learns that its event is confirmed.
package receipt

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/node/client/offline"
	"github.com/repute-net/repute/p2p"
)

// A request is a leaf's hash and the log's size. The response is the leaf's
// index and its path, or empty if the peer has none.
const (
	hashBytes   = len(translog.Hash{})
	numberBytes = 8
	maxPath     = 64
)

var protocol = p2p.Protocol{
	Name: "receipt/1", MaxRequest: hashBytes + numberBytes, MaxResponse: numberBytes + maxPath*hashBytes, PerSecond: 20, Burst: 50,
}

// ErrNone says that a peer gave no proof, which does not show that there is none.
var ErrNone = errors.New("the peer has no proof of that event")

// Serve answers peers from a chain's log.
func Serve(host *p2p.Host, c *chain.Chain) {
	host.Handle(protocol, func(_ context.Context, _ p2p.PeerID, request []byte) ([]byte, error) {
		if len(request) != protocol.MaxRequest {
			return nil, errors.New("the request for a receipt is malformed")
		}
		view := c.View()
		defer view.Close()
		return prove(view, translog.Hash(request), binary.BigEndian.Uint64(request[hashBytes:]))
	})
}

func prove(view *chain.View, leaf translog.Hash, size uint64) ([]byte, error) {
	index, err := view.LeafIndex(leaf)
	if errors.Is(err, chain.ErrNotFound) || err == nil && index >= size {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	log, err := view.Log()
	if err != nil {
		return nil, err
	}
	proof, err := log.ProveInclusion(index, size)
	answer := binary.BigEndian.AppendUint64(nil, index)
	for _, hash := range proof.Path {
		answer = append(answer, hash[:]...)
	}
	return answer, err
}

// Fetch returns nil if a peer proves that the event is in a checkpoint's log,
// and offline.ErrUnproved for a false proof.
func Fetch(ctx context.Context, host *p2p.Host, peer p2p.PeerID, at finality.Checkpoint, id event.ID) error {
	leaf := translog.LeafHash(id)
	answer, err := host.Request(ctx, peer, protocol, binary.BigEndian.AppendUint64(leaf[:], at.LogSize))
	switch {
	case err != nil:
		return err
	case len(answer) == 0:
		return ErrNone
	case len(answer)%hashBytes != numberBytes:
		return fmt.Errorf("%w: a receipt is malformed", offline.ErrUnproved)
	}
	proof := translog.Inclusion{LeafIndex: binary.BigEndian.Uint64(answer), TreeSize: at.LogSize, Root: at.LogRoot}
	for path := answer[numberBytes:]; len(path) > 0; path = path[hashBytes:] {
		proof.Path = append(proof.Path, translog.Hash(path))
	}
	if err := proof.Verify(leaf); err != nil {
		return fmt.Errorf("%w: %w", offline.ErrUnproved, err)
	}
	return nil
}
