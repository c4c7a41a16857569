package chainsync

import (
	"context"
	"errors"
	"fmt"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/p2p"
)

var (
	errStopped    = errors.New("this node is stopping")
	errUnanswered = errors.New("it gave no answer")
)

// lie is proof that a peer broke the protocol: no honest node, whatever its
// chain or clock, would have sent this.
type lie struct{ error }

func lied(format string, args ...any) error { return lie{fmt.Errorf(format, args...)} }

// banIfLie reports whether err was a lie.
func (s *Syncer) banIfLie(id p2p.PeerID, err error) bool {
	proof, ok := errors.AsType[lie](err)
	if ok {
		s.host.Ban(id, proof.Error())
	}
	return ok
}

type handler func(ctx context.Context, from p2p.PeerID, request []byte) ([]byte, error)

func (s *Syncer) serve(protocol p2p.Protocol, handle handler) {
	s.host.Handle(protocol, func(ctx context.Context, from p2p.PeerID, request []byte) ([]byte, error) {
		if !s.enter() {
			return nil, errStopped
		}
		defer s.serving.Done()
		response, err := handle(ctx, from, request)
		s.banIfLie(from, err)
		return response, err
	})
}

// request asks a peer, and waits a little if we are over its quota.
func (s *Syncer) request(ctx context.Context, id p2p.PeerID, protocol p2p.Protocol, request []byte) ([]byte, error) {
	for attempt := 0; ; attempt++ {
		response, err := s.host.Request(ctx, id, protocol, request)
		if err == nil {
			return response, nil
		}
		if !errors.Is(err, p2p.ErrBusy) || attempt == busyRetries {
			return nil, fmt.Errorf("%w: %w", errUnanswered, err)
		}
		pause(ctx, busyPause)
	}
}

func (s *Syncer) status() status {
	return status{tip: s.chain.Head(), pending: digestOf(s.pool.Pending())}
}

func (s *Syncer) serveStatus(_ context.Context, from p2p.PeerID, request []byte) ([]byte, error) {
	theirs, err := decodeStatus(request)
	if err != nil {
		return nil, lied("its status is malformed: %w", err)
	}
	if peer := s.sessionOf(from); peer != nil {
		peer.hear(theirs)
	}
	return s.status().encode(), nil
}

func (s *Syncer) serveHeaders(_ context.Context, _ p2p.PeerID, request []byte) ([]byte, error) {
	locator, err := decodeHashes(request, maxLocator)
	if err != nil {
		return nil, lied("its request for headers is malformed: %w", err)
	}
	view := s.chain.View()
	defer view.Close()
	headers, err := view.HeadersAfter(locator, headersPerBatch)
	if err != nil {
		return nil, err
	}
	return encodeHeaders(headers), nil
}

// serveBlocks answers by hash, from any branch, so that a reorganization here
// does not spoil a download that is under way.
func (s *Syncer) serveBlocks(_ context.Context, _ p2p.PeerID, request []byte) ([]byte, error) {
	hashes, err := decodeHashes(request, blocksPerBatch)
	if err != nil {
		return nil, lied("its request for blocks is malformed: %w", err)
	}
	view := s.chain.View()
	defer view.Close()
	var list []byte
	for _, hash := range hashes {
		block, err := view.Block(hash)
		if errors.Is(err, chain.ErrNotFound) || errors.Is(err, chain.ErrPruned) {
			break
		}
		if err != nil {
			return nil, err
		}
		raw := block.Encode()
		if len(list)+lengthSize+len(raw) > maxBlocksBytes {
			break
		}
		list = appendItem(list, raw)
	}
	return list, nil
}
