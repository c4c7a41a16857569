package main

import (
	"slices"

	"github.com/urfave/cli/v2"
)

func poolCommands() []*cli.Command {
	return []*cli.Command{{
		Name: "pool", Usage: "run an identity pool, get a place in one, or earn its bounty on Sybils",
		Subcommands: slices.Concat(poolViews(), poolSteps(), proofSteps(), []*cli.Command{quoteCommand(), simulatePoolCommand()}),
	}}
}
