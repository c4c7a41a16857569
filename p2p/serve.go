package p2p

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/libp2p/go-libp2p/core/network"
	"golang.org/x/time/rate"
)

// Bounds for each protocol. A request waits for a handler until its deadline.
const (
	maxHandlers        = 32
	maxHandlersPerPeer = 4
	maxOpenPerPeer     = 32
	// sweepClientsAt is the number of quotas above which idle ones are dropped.
	sweepClientsAt = 2 * maxConnections
)

// Handle serves a protocol. Handlers run concurrently, and ctx ends at the
// protocol's timeout. An error reaches the peer only as ErrRefused, since its
// text may be private.
func (h *Host) Handle(p Protocol, handler func(ctx context.Context, from PeerID, request []byte) ([]byte, error)) {
	s := &server{
		host: h, protocol: p.withDefaults(), handler: handler,
		running: make(chan struct{}, maxHandlers), clients: map[PeerID]*client{},
	}
	h.libp2p.SetStreamHandler(h.protocolID(p), s.serve)
}

// server answers one protocol.
type server struct {
	host     *Host
	protocol Protocol
	handler  func(context.Context, PeerID, []byte) ([]byte, error)
	running  chan struct{}

	mu      sync.Mutex
	clients map[PeerID]*client
}

// client is one peer's use of a protocol. It outlasts the connection, so
// reconnecting does not refill the quota.
type client struct {
	quota   *rate.Limiter
	open    int
	running chan struct{}
}

func (s *server) serve(stream network.Stream) {
	ctx, done, err := s.host.begin(context.Background())
	if err != nil {
		_ = stream.Reset()
		return
	}
	defer done()
	ctx, cancel := context.WithTimeout(ctx, s.protocol.Timeout)
	defer cancel()
	defer context.AfterFunc(ctx, func() { _ = stream.Reset() })()

	if code, err := s.answer(ctx, stream); err != nil {
		if code != resetFailed {
			s.host.counts.requestsRefused.Add(1)
		}
		s.host.log.Debug("request not answered", "protocol", s.protocol.Name, "peer", stream.Conn().RemotePeer(), "reason", err)
		_ = stream.ResetWithError(code)
		return
	}
	_ = stream.Close()
}

// answer returns, with any error, the code to reset the stream with.
func (s *server) answer(ctx context.Context, stream network.Stream) (network.StreamErrorCode, error) {
	from := stream.Conn().RemotePeer()
	c := s.admit(from)
	if c == nil {
		return resetBusy, ErrBusy
	}
	defer s.release(c)
	// Reading comes first, so that a peer that sends slowly holds no handler.
	request, err := readFrame(stream, s.protocol.MaxRequest)
	if errors.Is(err, errTooLarge) {
		return resetTooLarge, err
	} else if err != nil {
		return resetFailed, err
	}
	for _, slots := range []chan struct{}{c.running, s.running} {
		select {
		case slots <- struct{}{}:
			defer func() { <-slots }()
		case <-ctx.Done():
			return resetBusy, ErrBusy
		}
	}
	response, err := s.handler(ctx, from, request)
	if err != nil {
		return resetFailed, err
	}
	if len(response) > s.protocol.MaxResponse {
		return resetFailed, fmt.Errorf("our response of %d bytes is over the cap of %d", len(response), s.protocol.MaxResponse)
	}
	return resetFailed, writeFrame(stream, response)
}

// admit charges a request to its peer, or returns nil if that is over quota.
func (s *server) admit(from PeerID) *client {
	s.mu.Lock()
	defer s.mu.Unlock()
	c := s.clients[from]
	if c == nil {
		if len(s.clients) >= sweepClientsAt {
			s.sweep()
		}
		c = &client{
			quota:   rate.NewLimiter(rate.Limit(s.protocol.PerSecond), s.protocol.Burst),
			running: make(chan struct{}, maxHandlersPerPeer),
		}
		s.clients[from] = c
	}
	if c.open >= maxOpenPerPeer || !c.quota.Allow() {
		return nil
	}
	c.open++
	return c
}

func (s *server) release(c *client) {
	s.mu.Lock()
	defer s.mu.Unlock()
	c.open--
}

// sweep forgets the peers that are gone. It needs s.mu held.
func (s *server) sweep() {
	for id, c := range s.clients {
		if c.open == 0 && s.host.swarm.Connectedness(id) != network.Connected {
			delete(s.clients, id)
		}
	}
}
