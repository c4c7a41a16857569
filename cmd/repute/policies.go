package main

import (
	"io"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/verdict"
)

func policiesCommand() *cli.Command {
	return &cli.Command{
		Name: "policies", Usage: "list the named policies, from lenient to strict",
		Flags: []cli.Flag{jsonFlag()},
		Action: func(c *cli.Context) error {
			named := verdict.NamedPolicies()
			return show(c, named, func(w io.Writer) {
				rows := []row{{"NAME", "ADMITS", "STANDS FOR"}}
				for _, p := range named.Policies {
					rows = append(rows, row{p.Name, p.Admits, p.Policy})
				}
				table(w, rows...)
				say(w, "Give a name wherever a policy is taken. `repute testnet attack --policy NAME` measures one.")
			})
		},
	}
}
