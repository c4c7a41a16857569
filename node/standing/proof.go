package standing

import (
	"context"
	"errors"
	"time"

	"github.com/fxamacker/cbor/v2"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation/rule"
)

// An empty request asks for a proof, and an empty response declines. A request
// of one byte says that the sender's key has changed, so it should be asked again.
var (
	identityProtocol = p2p.Protocol{Name: "identity/1", MaxRequest: 1, MaxResponse: 8 << 10, PerSecond: 1, Burst: 4}
	keyChanged       = []byte{1}
)

const (
	// A peer may connect before it serves the protocol, so it is asked a few times.
	attempts   = 6
	firstRetry = time.Second
)

type proof struct {
	_         struct{} `cbor:",toarray"`
	Key       identity.PublicKey
	Signature []byte
}

// statement names both peers, so that the asker can't pass a proof off as its own.
func statement(network params.ID, prover, asker p2p.PeerID) []byte {
	return rule.Statement(network, "peer-identity", prover.String(), asker.String())
}

func verify(network params.ID, prover, asker p2p.PeerID, response []byte) (identity.PublicKey, error) {
	var p proof
	if err := cbor.Unmarshal(response, &p); err != nil || p.Key.IsZero() {
		return identity.PublicKey{}, errors.New("it is not a proof of identity")
	}
	if err := p.Key.Verify(statement(network, prover, asker), p.Signature); err != nil {
		return identity.PublicKey{}, err
	}
	return p.Key, nil
}

func (s *Standing) serve(_ context.Context, from p2p.PeerID, request []byte) ([]byte, error) {
	if len(request) > 0 {
		s.mu.Lock()
		defer s.mu.Unlock()
		if l := s.links[from]; l != nil {
			raise(l.ask)
		}
		return nil, nil
	}
	if s.anonymous {
		return nil, nil
	}
	key := s.node.Key()
	signature, err := s.node.Sign(statement(s.network, s.host.ID(), from))
	if err != nil {
		return nil, err
	}
	return cbor.Marshal(proof{Key: key, Signature: signature})
}

// link is what one connection has proved.
type link struct {
	since     time.Time
	end       context.CancelFunc
	ask, tell chan struct{}
	// answered and key are guarded by Standing.mu. key is zero without a proof.
	answered bool
	key      identity.PublicKey
}

// follow exchanges proofs with one peer until ctx ends.
func (s *Standing) follow(ctx context.Context, id p2p.PeerID, l *link) {
	raise(l.ask)
	for {
		select {
		case <-l.ask:
			s.learn(ctx, id, l)
		case <-l.tell:
			s.request(ctx, id, keyChanged)
		case <-ctx.Done():
			return
		}
	}
}

func (s *Standing) learn(ctx context.Context, id p2p.PeerID, l *link) {
	var key identity.PublicKey
	if response := s.request(ctx, id, nil); len(response) > 0 {
		var err error
		if key, err = verify(s.network, id, s.host.ID(), response); err != nil {
			s.log.Debug("a peer's proof of identity is invalid", "peer", id, "reason", err)
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if !l.answered || l.key != key {
		l.answered, l.key = true, key
		raise(s.learned)
	}
}

// request returns nil if the peer never answers, which costs it only its favours.
func (s *Standing) request(ctx context.Context, id p2p.PeerID, request []byte) []byte {
	for attempt := range attempts {
		if response, err := s.host.Request(ctx, id, identityProtocol, request); err == nil {
			return response
		}
		select {
		case <-time.After(firstRetry << attempt):
		case <-ctx.Done():
			return nil
		}
	}
	return nil
}

func raise(signal chan struct{}) {
	select {
	case signal <- struct{}{}:
	default:
	}
}
