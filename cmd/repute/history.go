package main

import (
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

func historyCommand() *cli.Command {
	return &cli.Command{
		Name: "history", Usage: "list the changes of this node's balance, with their reasons",
		Flags: nodeFlags(&cli.BoolFlag{Name: "challenges", Usage: "list challenges from and to this node instead"}),
		Action: func(c *cli.Context) error {
			if c.Bool("challenges") {
				return ask(func(c *cli.Context, node *client.Client) ([]wire.ChallengeOutcome, error) {
					return node.ChallengeHistory(c.Context)
				}, describeOutcomes)(c)
			}
			return ask(func(c *cli.Context, node *client.Client) ([]wire.BalancePoint, error) {
				return node.BalanceHistory(c.Context)
			}, describeBalances)(c)
		},
	}
}

func describeBalances(w io.Writer, points []wire.BalancePoint) {
	list(w, points, "No history yet; it begins when this node is registered.", row{"TIME", "HEIGHT", "BALANCE", "CHANGE", "REASON"}, func(p wire.BalancePoint) row {
		return row{localTime(p.At), number(p.Height), number(p.Balance), fmt.Sprintf("%+d", p.Change), p.Reason}
	})
}

func describeOutcomes(w io.Writer, outcomes []wire.ChallengeOutcome) {
	list(w, outcomes, "No challenges yet.", row{"ISSUED", "WITH", "STATUS", "REASON"}, func(o wire.ChallengeOutcome) row {
		other := "to " + o.Target
		if o.Incoming {
			other = "from " + o.Issuer
		}
		return row{localTime(o.IssuedAt), other, o.Status, o.Reason}
	})
}
