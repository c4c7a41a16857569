package main

import (
	"cmp"
	"fmt"
	"io"
	"net"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

func peersCommand() *cli.Command {
	return &cli.Command{
		Name: "peers", Usage: "list the connected peers, with their identities and trust",
		Flags: nodeFlags(),
		Action: func(c *cli.Context) error {
			if err := listPeers(c); !needsFullNode(err) {
				return err
			}
			return listPeerAddresses(c)
		},
	}
}

const noPeers = "No peers; `repute connect HOST:PORT` adds one."

func listPeers(c *cli.Context) error {
	return ask(func(c *cli.Context, node *client.Client) ([]wire.Peer, error) {
		around, err := node.Neighbourhood(c.Context)
		return around.Peers, err
	}, func(w io.Writer, peers []wire.Peer) {
		list(w, peers, noPeers, row{"PEER", "IDENTITY", "TRUST", "CAPABILITIES", "HONEYPOTS"}, peerRow)
	})(c)
}

// unjudgedPeer is the part of a wire.Peer that a light node knows.
type unjudgedPeer struct {
	Address string `json:"address"`
}

// listPeerAddresses is for a light node, which does not judge its peers.
func listPeerAddresses(c *cli.Context) error {
	return ask(func(c *cli.Context, node *client.Client) ([]unjudgedPeer, error) {
		addresses, err := node.Peers(c.Context)
		peers := make([]unjudgedPeer, len(addresses))
		for i, address := range addresses {
			peers[i].Address = address
		}
		return peers, err
	}, func(w io.Writer, peers []unjudgedPeer) {
		list(w, peers, noPeers, row{"PEER"}, func(p unjudgedPeer) row { return row{p.Address} })
	})(c)
}

func peerRow(p wire.Peer) row {
	who := "not proved"
	if p.Identity != nil {
		if who = p.Identity.Words; !p.OnChain {
			who += " (free)"
		}
	}
	return row{p.Address, who, fmt.Sprintf("%.3f", p.Trust), cmp.Or(strings.Join(p.Capabilities, ", "), "-"), honeypotCell(p.Honeypots)}
}

func connectCommand() *cli.Command {
	return &cli.Command{
		Name: "connect", Usage: "connect to a peer", ArgsUsage: "HOST:PORT|MULTIADDR",
		Flags: nodeFlags(),
		Action: func(c *cli.Context) error {
			address, err := peerAddress(c)
			if err != nil {
				return err
			}
			return ask(func(c *cli.Context, node *client.Client) (wire.Connection, error) {
				return node.Connect(c.Context, address)
			}, func(w io.Writer, made wire.Connection) { say(w, "Connected to %s at %s.", made.Peer, address) })(c)
		},
	}
}

func peerAddress(c *cli.Context) (string, error) {
	if c.NArg() == 2 {
		return net.JoinHostPort(strings.Trim(c.Args().Get(0), " []"), strings.TrimSpace(c.Args().Get(1))), nil
	}
	return argument(c)
}

func syncCommand() *cli.Command {
	return &cli.Command{
		Name: "sync", Usage: "compare chains with the peers now",
		Flags: nodeFlags(),
		Action: ask(func(c *cli.Context, node *client.Client) (wire.OK, error) { return node.Sync(c.Context) },
			func(w io.Writer, _ wire.OK) {
				say(w, "Comparing chains with the peers; `repute status` shows the height.")
			}),
	}
}
