package main

import "github.com/urfave/cli/v2"

func wotCommands() []*cli.Command { return nil }
