package main

import "github.com/urfave/cli/v2"

func rulesetCommands() []*cli.Command { return nil }
