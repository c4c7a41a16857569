package sim

import (
	"github.com/repute-net/repute/p2p"
)

// Visit connects a bare host to a node. It runs no chain and looks for no other
// peer, so the test decides what it serves and whom it knows.
func (n *Network) Visit(via *Node) *p2p.Host {
	n.t.Helper()
	place, host := n.bareHost()
	_, err := host.Connect(n.t.Context(), n.link.Address(via.index))
	place.must(err)
	return host
}

func (n *Network) bareHost() (*Node, *p2p.Host) {
	n.t.Helper()
	// A node that never starts reserves the address.
	place := &Node{network: n, index: len(n.nodes)}
	n.nodes = append(n.nodes, place)
	listen, transport := n.link.Attach(place.index)
	host, err := p2p.New(p2p.Config{Network: n.Genesis.ID(), Listen: listen, Transport: transport, Heartbeat: n.heartbeat, Log: n.logger(place.index)})
	place.must(err)
	n.visitors = append(n.visitors, host)
	return place, host
}
