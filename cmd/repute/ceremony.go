package main

import "github.com/urfave/cli/v2"

func ceremonyCommands() []*cli.Command {
	return []*cli.Command{{Name: "ceremony", Usage: "make the keys for anonymous proofs, together", Subcommands: ceremonyKeyCommands()}}
}
