package main

import "github.com/urfave/cli/v2"

func trustCommands() []*cli.Command { return nil }
