package api

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/honeypot"
	"github.com/repute-net/repute/node/standing"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/p2p"
)

func (s *Server) addHoneypotRoutes(l *listener) {
	addJSON(l, s.probePeer, route{pattern: "POST /v1/peers/probe", access: tokenHolder,
		id: "probe-peer", summary: "Send a peer a honeypot challenge, which it must refuse"})
}

func (s *Server) watchHoneypots() {
	if s.node != nil {
		total := s.node.Honeypots().Total
		s.metrics.WatchHoneypots(func() int { return total().Sent }, func() int { return total().Answered })
	}
}

func (s *Server) probePeer(ctx context.Context, in *withBody[wire.ProbeRequest]) (wire.Probe, error) {
	peer, err := s.findPeer(strings.TrimSpace(in.Body.Peer))
	if err != nil {
		return wire.Probe{}, err
	}
	d, taken, err := s.node.Honeypots().Probe(ctx, peer)
	switch {
	case errors.Is(err, honeypot.ErrUnproved), errors.Is(err, honeypot.ErrOwnKey):
		return wire.Probe{}, fail(http.StatusConflict, wire.CodeUnfitPeer, "%v", err)
	case errors.Is(err, honeypot.ErrUndelivered):
		return wire.Probe{}, fail(http.StatusBadGateway, wire.CodeUnreachable, "%v", err)
	}
	return wire.Probe{Peer: d.Peer.String(), CID: d.ID.String(), Flaw: string(d.Flaw), Taken: taken}, err
}

// findPeer takes any name under which the list of peers shows one.
func (s *Server) findPeer(name string) (standing.Peer, error) {
	if name == "" {
		return standing.Peer{}, malformed("peer is missing; give a connected peer's ID, address, four words or did:key")
	}
	peers, err := s.node.Standing().Peers()
	if err != nil {
		return standing.Peer{}, err
	}
	words, notWords := identity.ParseWords(name)
	peers = slices.DeleteFunc(peers, func(p standing.Peer) bool {
		runsIt := !p.Key.IsZero() && (name == p.Key.DID() || notWords == nil && words == p.Account.Words())
		return !runsIt && name != p.ID.String() && name != p.HostPort
	})
	switch len(peers) {
	case 0:
		return standing.Peer{}, fail(http.StatusNotFound, wire.CodeNotFound, "no connected peer is known as %.100q; `repute peers` lists them", name)
	case 1:
		return peers[0], nil
	}
	return standing.Peer{}, fail(http.StatusConflict, wire.CodeAmbiguousPeer,
		"%d peers are known as %.100q; give a peer ID, such as %s", len(peers), name, peers[0].ID)
}

func (s *Server) describeHoneypots(id p2p.PeerID) wire.Honeypots {
	tally := s.node.Honeypots().Of(id)
	return wire.Honeypots{Sent: tally.Sent, Answered: tally.Answered, Penalty: s.node.Host().Penalty(id)}
}
