package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

func probeCommand() *cli.Command {
	return &cli.Command{
		Name: "probe", Usage: "send a peer a honeypot challenge, which it must refuse", ArgsUsage: "PEER",
		Flags: nodeFlags(),
		Action: func(c *cli.Context) error {
			if c.NArg() == 0 {
				return usagef("`%s` takes a peer's address, ID, four words or did:key; `repute peers` lists them", c.Command.HelpName)
			}
			return ask(func(c *cli.Context, node *client.Client) (wire.Probe, error) {
				// Four words may come without quotes.
				return node.Probe(c.Context, strings.Join(c.Args().Slice(), " "))
			}, describeProbe)(c)
		},
	}
}

func describeProbe(w io.Writer, p wire.Probe) {
	reply := "refused it, as it should"
	if p.Taken {
		reply = "claims to have accepted it"
	}
	say(w, "Sent the honeypot challenge %s (flaw: %s) to %s.", p.CID, p.Flaw, p.Peer)
	say(w, "The peer %s. If it answers, `repute peers` will show that.", reply)
}

func honeypotCell(h wire.Honeypots) string {
	switch {
	case h.Answered > 0:
		return fmt.Sprintf("ANSWERED %d of %d, score -%.0f", h.Answered, h.Sent, h.Penalty)
	case h.Sent > 0:
		return fmt.Sprintf("%d sent, none answered", h.Sent)
	}
	return "-"
}
