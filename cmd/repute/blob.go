package main

import "github.com/urfave/cli/v2"

func blobCommands() []*cli.Command { return nil }
