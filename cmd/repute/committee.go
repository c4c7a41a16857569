package main

import "github.com/urfave/cli/v2"

func committeeCommands() []*cli.Command { return nil }
