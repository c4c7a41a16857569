package logkeeper

import (
	"context"
	"encoding/binary"
	"errors"
	"time"

	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/p2p"
)

const (
	piecesPerSecond = 10
	// retryAfter is the rest after every peer has failed to give a piece.
	retryAfter = 5 * time.Second
)

// A request is the number of leaves that the asker lacks, in eight bytes.
var leavesProtocol = p2p.Protocol{
	Name: "log-leaves/1", MaxRequest: 8, MaxResponse: translog.MaxPieceBytes, Timeout: 20 * time.Second, PerSecond: piecesPerSecond,
}

func (k *Keeper) servePiece(_ context.Context, _ p2p.PeerID, request []byte) ([]byte, error) {
	if len(request) != leavesProtocol.MaxRequest {
		return nil, errors.New("the request is not a size")
	}
	view := k.chain.View()
	defer view.Close()
	log, err := view.Log()
	if err != nil {
		return nil, err
	}
	return log.Piece(binary.BigEndian.Uint64(request))
}

// Run fetches the leaves from before the node's snapshot, until ctx ends.
func (k *Keeper) Run(ctx context.Context) {
	for ctx.Err() == nil {
		// A snapshot can be adopted while the node runs, which moves the head.
		changed := k.chain.Changed()
		var retry <-chan time.Time
		if !k.fill(ctx) {
			changed, retry = k.host.PeersChanged(), time.After(retryAfter)
		}
		select {
		case <-ctx.Done():
		case <-changed:
		case <-retry:
		}
	}
}

// fill asks each peer for as long as it helps, and reports whether the log is whole.
func (k *Keeper) fill(ctx context.Context) bool {
	missing, err := k.missing()
	if err != nil || missing == 0 {
		return err == nil
	}
	for _, peer := range k.host.Peers() {
		err := k.fillFrom(ctx, peer.ID)
		switch {
		case err == nil:
			k.log.Info("fetched the transparency log's older leaves")
			return true
		case errors.Is(err, translog.ErrBadPiece):
			// Not a ban: an honest peer on another branch has other leaves.
			k.log.Warn("a peer sent wrong leaves of the transparency log; asking another", "peer", peer.ID)
		default:
			k.log.Debug("could not fetch leaves of the transparency log", "peer", peer.ID, "reason", err)
		}
	}
	return false
}

func (k *Keeper) fillFrom(ctx context.Context, peer p2p.PeerID) error {
	pace := time.NewTicker(time.Second / piecesPerSecond)
	defer pace.Stop()
	for {
		missing, err := k.missing()
		if err != nil || missing == 0 {
			return err
		}
		piece, err := k.host.Request(ctx, peer, leavesProtocol, binary.BigEndian.AppendUint64(nil, missing))
		if err == nil {
			err = k.chain.FillLog(ctx, piece)
		}
		if err != nil {
			return err
		}
		<-pace.C
	}
}

func (k *Keeper) missing() (uint64, error) {
	view := k.chain.View()
	defer view.Close()
	log, err := view.Log()
	if err != nil {
		return 0, err
	}
	return log.Missing(), nil
}
