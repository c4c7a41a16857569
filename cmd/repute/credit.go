package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

func creditCommands() []*cli.Command {
	return []*cli.Command{{
		Name: "credits", Usage: "show an identity's credits, the members' dividend and the supply", ArgsUsage: "[IDENTITY]",
		Flags: nodeFlags(), Action: ask(askCredits, describeCredits),
	}}
}

func askCredits(c *cli.Context, node *client.Client) (wire.Credits, error) {
	// Four words may come without quotes.
	return node.Credits(c.Context, cmp.Or(strings.Join(c.Args().Slice(), " "), "me"))
}

func describeCredits(w io.Writer, c wire.Credits) {
	next := "none: only members of the web of trust draw it"
	if c.Drawing {
		next = localTime(c.NextDividendAt)
	}
	table(w,
		row{"Identity", c.Identity.Words},
		row{"Credits", c.Balance},
		row{"Dividend", fmt.Sprintf("%s for each member, every %s", c.Dividend, time.Duration(c.DividendSeconds)*time.Second)},
		row{"Next dividend", next},
		row{"Members", number(c.Members)},
		row{"Supply", c.Supply},
	)
}
