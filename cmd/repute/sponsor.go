package main

import "github.com/urfave/cli/v2"

func sponsorCommands() []*cli.Command { return nil }
