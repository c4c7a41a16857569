package main

import "github.com/urfave/cli/v2"

func juryCommands() []*cli.Command { return nil }
