package api

import (
	"context"
	"errors"
	"net"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/repute-net/repute/node/chainsync"
	"github.com/repute-net/repute/node/join"
	"github.com/repute-net/repute/node/standing"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
)

// connectTimeout ends a dial while there is still time to say so.
const connectTimeout = readTimeout - 10*time.Second

func (s *Server) peers(context.Context, *none) ([]string, error) {
	return describeEach(s.base.Host().Peers(), func(peer p2p.Peer) string { return peer.HostPort }), nil
}

func (s *Server) neighbourhood(context.Context, *none) (wire.Neighbourhood, error) {
	judged, err := s.node.Standing().Peers()
	if err != nil {
		return wire.Neighbourhood{}, err
	}
	host := s.node.Host()
	addresses, trusted := append([]string{}, host.Addrs()...), host.BootstrapAddrs()
	peers := describeEach(judged, s.describePeer)
	slices.SortFunc(peers, func(a, b wire.Peer) int { return strings.Compare(a.ID, b.ID) })
	return wire.Neighbourhood{
		Join: join.Offer(s.node.Genesis().HexID(), addresses, trusted...), Addresses: addresses, Bootstrap: trusted, Peers: peers,
	}, nil
}

func (s *Server) describePeer(p standing.Peer) wire.Peer {
	given := s.node.Host().Favours(p.ID)
	peer := wire.Peer{
		ID: p.ID.String(), Address: p.HostPort, OnChain: p.OnChain, Trust: float64(p.Trust) / rule.One,
		Capabilities: peerCapabilities(p.Routing, p.Storage, p.Bootstrap),
		Favoured:     peerCapabilities(given.Routing, given.Storage, given.Bootstrap),
		Honeypots:    s.describeHoneypots(p.ID),
	}
	if !p.Key.IsZero() {
		peer.Identity = &wire.Name{Words: p.Account.Words().String(), DID: p.Key.DID()}
	}
	return peer
}

func peerCapabilities(routing, storage, bootstrap bool) []string {
	has := map[trust.Capability]bool{trust.Routing: routing, trust.Storage: storage, trust.Bootstrap: bootstrap}
	names := []string{}
	for _, c := range trust.Capabilities {
		if has[c] {
			names = append(names, c.String())
		}
	}
	return names
}

func (s *Server) connect(ctx context.Context, in *withBody[wire.ConnectRequest]) (answer wire.Connection, err error) {
	address, err := peerAddress(in.Body)
	if err != nil {
		return answer, err
	}
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	peer, err := s.base.Host().Connect(ctx, address)
	switch {
	case errors.Is(err, p2p.ErrSelf):
		return answer, fail(http.StatusBadRequest, wire.CodeSelfConnect, "%v", err)
	case errors.Is(err, p2p.ErrOtherNetwork):
		return answer, fail(http.StatusConflict, wire.CodeOtherNetwork, "%v", err)
	case err != nil:
		return answer, fail(http.StatusBadGateway, wire.CodeUnreachable, "%v", err)
	}
	return wire.Connection{OK: true, Peer: peer.String()}, nil
}

func peerAddress(request wire.ConnectRequest) (string, error) {
	address, host := strings.TrimSpace(request.Address), strings.TrimSpace(request.Host)
	switch {
	case address != "" && (host != "" || request.Port != 0):
		return "", malformed("give either host and port, or address, but not both")
	case address != "":
	case host == "":
		return "", malformed(`host is missing; send {"host": "192.0.2.1", "port": 6000}`)
	case request.Port == 0:
		return "", malformed("port is missing; give the peer's libp2p port, which is 6000 by default")
	default:
		address = net.JoinHostPort(strings.Trim(host, "[]"), strconv.Itoa(int(request.Port)))
	}
	if err := p2p.CheckAddress(address); err != nil {
		return "", malformed("%v", err)
	}
	return address, nil
}

func (s *Server) sync(context.Context, *none) (wire.OK, error) {
	err := s.node.Syncer().SyncNow()
	if errors.Is(err, chainsync.ErrNoPeers) {
		return wire.OK{}, fail(http.StatusBadRequest, wire.CodeNoPeers, "the node has no peers to sync with; connect to one first")
	}
	return wire.OK{OK: true}, err
}
