package main

import "github.com/urfave/cli/v2"

func custodyCommands() []*cli.Command { return nil }
