package main

import "github.com/urfave/cli/v2"

func creditCommands() []*cli.Command { return nil }
