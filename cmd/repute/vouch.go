package main

import "github.com/urfave/cli/v2"

func vouchCommands() []*cli.Command { return nil }
