package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/jury"
)

func juryCommands() []*cli.Command {
	return []*cli.Command{reportCommand(), appealCommand(), {
		Name: "jury", Usage: "follow cases, and serve on juries",
		Subcommands: []*cli.Command{
			{
				Name: "cases", Usage: "list reports and appeals, newest first",
				Flags: nodeFlags(
					&cli.StringFlag{Name: "about", Usage: "only those in which `IDENTITY`, or me, is a party or a juror"},
					&cli.BoolFlag{Name: "open", Usage: "only those that are being heard", DisableDefaultText: true},
					&cli.StringFlag{Name: "after", Usage: "begin after `CASE`"}),
				Action: ask(func(c *cli.Context, node *client.Client) (wire.JuryCases, error) {
					return node.JuryCases(c.Context, client.JuryFilter{About: c.String("about"), Open: c.Bool("open"), After: c.String("after")})
				}, describeJuryCases),
			},
			{
				Name: "show", Usage: "show a case, with its evidence, juries and votes", ArgsUsage: "CASE", Flags: nodeFlags(),
				Action: askAbout(func(c *cli.Context, node *client.Client, id string) (wire.JuryCase, error) {
					return node.JuryCase(c.Context, id)
				}, describeJuryCase),
			},
			{
				Name: "duty", Usage: "show the votes and appeals that wait for you", Flags: nodeFlags(),
				Action: ask(func(c *cli.Context, node *client.Client) (wire.JuryDuty, error) { return node.JuryDuty(c.Context) }, describeJuryDuty),
			},
			{
				Name: "vote", Usage: "vote guilty, not_guilty or malicious on a report, and reinstate or uphold on a revocation", ArgsUsage: "CASE VERDICT",
				Flags:  actFlags(&cli.IntFlag{Name: "severity", Usage: fmt.Sprintf("how grave the guilt is, as `N` from 1 to %d", jury.MaxSeverity), DefaultText: "none", Base: 10}),
				Action: castJuryVote,
			},
			{
				Name: "join", Usage: "enter draws from this node whenever the identity qualifies", Flags: nodeFlags(),
				Action: ask(func(c *cli.Context, node *client.Client) (wire.JuryDuty, error) { return node.JoinJuries(c.Context) }, describeJuryDuty),
			},
			{
				Name: "leave", Usage: "stay out of later draws", Flags: nodeFlags(),
				Action: ask(func(c *cli.Context, node *client.Client) (wire.JuryDuty, error) { return node.LeaveJuries(c.Context) }, describeJuryDuty),
			},
		},
	}}
}

func castJuryVote(c *cli.Context) error {
	if c.NArg() != 2 {
		return usagef("`%s` takes two arguments, %s", c.Command.HelpName, c.Command.ArgsUsage)
	}
	outcome := strings.ReplaceAll(strings.ToLower(c.Args().Get(1)), "-", "_")
	vote := wire.JuryVote{Outcome: outcome, Severity: int64(c.Int("severity"))}
	if outcome == string(jury.Guilty) && !c.IsSet("severity") {
		return usagef("a vote of guilty needs --severity, from 1 (slight) to %d (gravest)", jury.MaxSeverity)
	}
	return act(func(c *cli.Context, node *client.Client) (wire.Submission, string, error) {
		sent, err := node.JuryVote(c.Context, wire.JuryBallot{Case: c.Args().First(), JuryVote: vote})
		return sent, fmt.Sprintf("Your vote, %s, is sealed. Keep the node running: it reveals the vote when voting ends.", juryVoteText(&vote)), err
	})(c)
}
