package main

import (
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/policy"
)

func checkCommand() *cli.Command {
	return &cli.Command{
		Name: "check", Usage: "say whether an identity meets a policy, and why; exit status 3 if not", ArgsUsage: "IDENTITY",
		Flags: nodeFlags(&cli.StringFlag{Name: "policy", Value: policy.Default, Usage: "a `POLICY` such as moderate, or 'wot.member && !convicted'"}),
		Action: func(c *cli.Context) error {
			var answer wire.Verdict
			err := askAboutIdentity(func(c *cli.Context, node *client.Client, id string) (_ wire.Verdict, err error) {
				answer, err = node.Verdict(c.Context, id, c.String("policy"))
				return answer, err
			}, describeCheck)(c)
			if err == nil && !answer.Allowed {
				return errDenied
			}
			return err
		},
	}
}

func describeCheck(w io.Writer, v wire.Verdict) {
	outcome := "Denied"
	if v.Allowed {
		outcome = "Allowed"
	}
	say(w, "%s at height %d.", outcome, v.Height)
	rows := slices.DeleteFunc([]row{{"Identity", v.DID}, {"Words", v.Words}, {"Policy", v.Policy}}, func(r row) bool { return r[1] == "" })
	add := func(label string, lines []string) {
		for _, line := range lines {
			rows, label = append(rows, row{label, line}), ""
		}
	}
	add("Because", v.Reasons)
	add("What would help", v.Help)
	table(w, rows...)
}
