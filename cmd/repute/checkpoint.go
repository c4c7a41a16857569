package main

import (
	"fmt"
	"io"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

func checkpointCommands() []*cli.Command {
	return []*cli.Command{{
		Name: "checkpoint", Usage: "show the newest final checkpoint",
		Flags: nodeFlags(),
		Action: ask(func(c *cli.Context, node *client.Client) (wire.LatestCheckpoint, error) {
			return node.LatestCheckpoint(c.Context)
		}, describeLatestCheckpoint),
	}}
}

func describeLatestCheckpoint(w io.Writer, c wire.LatestCheckpoint) {
	table(w,
		row{"Final", describeFinality(c.Finality)},
		row{"Epoch", number(c.Epoch)},
		row{"Block", c.Block},
		row{"Time", time.UnixMilli(c.Time).UTC().Format(time.RFC3339)},
		row{"State root", c.StateRoot},
		row{"Log root", fmt.Sprintf("%s (%d events)", c.LogRoot, c.LogSize)},
		row{"Scores root", c.ScoresRoot},
		row{"Ruleset", c.Ruleset},
		row{"Signed by", fmt.Sprintf("%d of the %d seats of committee %d", len(c.Signers), c.Seats, c.Committee)},
	)
}

func describeFinality(f wire.Finality) string {
	switch {
	case f.FinalHeight == 0 && f.Stale:
		return "nothing yet"
	case f.FinalHeight == 0:
		return "nothing: this network has no committee"
	case f.Stale:
		return fmt.Sprintf("block %d, which is STALE; `repute doctor` says why", f.FinalHeight)
	}
	return fmt.Sprintf("block %d", f.FinalHeight)
}
