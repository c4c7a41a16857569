package chainsync

import (
	"context"
	"crypto/sha256"
	"fmt"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/p2p"
)

const blocksTopic = "blocks"

var eventTopics = []string{"transactions", "challenges", "solutions"}

type validator func(ctx context.Context, from p2p.PeerID, data []byte) p2p.Verdict

func (s *Syncer) joinTopics() error {
	if err := s.join(blocksTopic, chain.MaxBlockBytes, s.validateBlock); err != nil {
		return err
	}
	for _, topic := range eventTopics {
		validate := func(_ context.Context, from p2p.PeerID, data []byte) p2p.Verdict {
			return s.validateEvent(topic, from, data)
		}
		if err := s.join(topic, event.MaxBytes, validate); err != nil {
			return err
		}
	}
	return nil
}

func (s *Syncer) join(topic string, maxBytes int, validate validator) error {
	err := s.host.Join(topic, maxBytes, func(ctx context.Context, from p2p.PeerID, data []byte) p2p.Verdict {
		if !s.enter() {
			return p2p.Ignore
		}
		defer s.serving.Done()
		return validate(ctx, from, data)
	})
	if err != nil {
		return fmt.Errorf("joining the topic %s: %w", topic, err)
	}
	return nil
}

// AnnounceBlock gossips a block that our chain has imported.
func (s *Syncer) AnnounceBlock(ctx context.Context, b *chain.Block) {
	s.publish(ctx, blocksTopic, b.Encode())
}

// Broadcast gossips an event that our mempool holds.
func (s *Syncer) Broadcast(ctx context.Context, e *chain.Checked) {
	s.publish(ctx, e.Action.Topic(), e.Bytes())
}

// publish only logs a failure, since peers fetch what they missed when heads
// are next compared.
func (s *Syncer) publish(ctx context.Context, topic string, data []byte) {
	if err := s.host.Publish(ctx, topic, data); err != nil && ctx.Err() == nil {
		s.log.Warn("could not gossip a message", "topic", topic, "err", err)
	}
}

func (s *Syncer) validateBlock(ctx context.Context, from p2p.PeerID, data []byte) p2p.Verdict {
	block, err := chain.DecodeBlock(data)
	if err != nil {
		s.log.Debug("rejected a malformed block", "peer", from, "err", err)
		return p2p.Reject
	}
	switch s.admitBlock(ctx, from, block) {
	case admitted:
		return p2p.Accept
	case known:
		// Sync may have outrun gossip, and the mesh behind us still needs it.
		if s.chain.Head().Hash == block.Header.Hash() {
			return p2p.Accept
		}
	case invalid:
		return p2p.Reject
	case premature:
		// The key covers the body, or a forged one could stand in for the real one.
		s.heldBlocks.add(from, sha256.Sum256(data), block, len(data))
		s.askPeer(from)
	case unwanted:
		// A branch that looks light from here may still be the sender's best.
		s.askPeer(from)
	}
	// Even a side block may be the parent that a held one waits for.
	s.retry.Raise()
	return p2p.Ignore
}

func (s *Syncer) validateEvent(topic string, from p2p.PeerID, data []byte) p2p.Verdict {
	e, err := s.chain.Check(data)
	if err != nil {
		if _, refused := refusal.As(err); !refused {
			s.log.Error("could not check an event", "err", err)
			return p2p.Ignore
		}
		s.log.Debug("rejected an event", "peer", from, "err", err)
		return p2p.Reject
	}
	if e.Action.Topic() != topic {
		s.log.Debug("rejected an event on the wrong topic", "peer", from, "cid", e.ID(), "topic", topic)
		return p2p.Reject
	}
	if fate := s.admitOrHold(from, e); fate == admitted {
		return p2p.Accept
	}
	// A push may have outrun gossip, and the mesh behind us still needs it.
	if _, pending := s.pool.Get(e.ID()); pending {
		return p2p.Accept
	}
	return p2p.Ignore
}

func (s *Syncer) askPeer(id p2p.PeerID) {
	if peer := s.sessionOf(id); peer != nil {
		peer.ask.Raise()
	}
}
