package main

import "github.com/urfave/cli/v2"

func directoryCommands() []*cli.Command { return nil }
