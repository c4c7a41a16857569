package main

import "github.com/urfave/cli/v2"

func translogCommands() []*cli.Command { return nil }
