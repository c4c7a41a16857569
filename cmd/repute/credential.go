package main

import "github.com/urfave/cli/v2"

func credentialCommands() []*cli.Command { return nil }
