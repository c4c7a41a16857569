package main

import (
	"cmp"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/wot"
)

func wotCommands() []*cli.Command {
	return []*cli.Command{{
		Name: "wot", Usage: "join the web of trust, and certify people you know",
		Subcommands: []*cli.Command{
			{
				Name: "declare", Usage: "become a candidate under a pseudonym", ArgsUsage: "PSEUDONYM",
				Flags: actFlags(), Action: actOnArgument(declarePseudonym),
			},
			{
				Name: "certify", Usage: "certify a person you know, or renew the certification", ArgsUsage: "IDENTITY|PSEUDONYM",
				Flags: actFlags(yesFlag()), Action: actOnArgument(certifyPerson),
			},
			{
				Name: "renew", Usage: "renew this identity's membership now, or ask to come back",
				Flags: actFlags(), Action: act(renewMembership),
			},
			{
				Name: "leave", Usage: "end this identity's membership, or withdraw its request",
				Flags: actFlags(yesFlag()), Action: act(leaveWot),
			},
			{
				Name: "status", Usage: "show what is missing, who could help and when things expire", ArgsUsage: "[IDENTITY|PSEUDONYM]",
				Flags: nodeFlags(), Action: ask(askWotStatus, describeWotStatus),
			},
			{
				Name: "members", Usage: "list the members",
				Flags: nodeFlags(), Action: ask(askWotMembers, describeWotMembers),
			},
			analyzeCommand(),
			simulateWotCommand(),
		},
	}}
}

// actOnArgument is act for a command with one argument, which it checks before
// it looks for a node.
func actOnArgument(send func(*cli.Context, *client.Client, string) (wire.Submission, string, error)) cli.ActionFunc {
	return func(c *cli.Context) error {
		subject, err := argument(c)
		if err != nil {
			return err
		}
		return act(func(c *cli.Context, node *client.Client) (wire.Submission, string, error) {
			return send(c, node, subject)
		})(c)
	}
}

func declarePseudonym(c *cli.Context, node *client.Client, pseudonym string) (wire.Submission, string, error) {
	sent, err := node.Declare(c.Context, pseudonym)
	return sent, fmt.Sprintf("You are declared as %s; `repute wot status` shows where you stand.", pseudonym), err
}

func certifyPerson(c *cli.Context, node *client.Client, who string) (wire.Submission, string, error) {
	to, err := node.WotStatus(c.Context, who)
	if err != nil {
		return wire.Submission{}, "", err
	}
	if to.State == string(wot.Undeclared) {
		return wire.Submission{}, "", fmt.Errorf("%s has not declared itself; its holder runs `repute wot declare PSEUDONYM` first", to.Words)
	}
	table(c.App.ErrWriter, row{"Pseudonym", cmp.Or(to.Pseudonym, "none")}, row{"Words", to.Words})
	err = confirm(c, "By certifying you assert, in public, that you know this person, that they hold the key with these words, "+
		"and that it is their only member identity. A certification can't be withdrawn.")
	if err != nil {
		return wire.Submission{}, "", err
	}
	// By key, as a pseudonym may pass to someone else while the question is open.
	sent, err := node.Certify(c.Context, to.DID)
	done := fmt.Sprintf("You have certified %s.", sent.To)
	if sent.Waiting != nil {
		done += " It " + describeWotTurn(*sent.Waiting) + "."
	}
	return sent.Submission, done, err
}

func renewMembership(c *cli.Context, node *client.Client) (wire.Submission, string, error) {
	sent, err := node.RenewMembership(c.Context)
	return sent, "The renewal is recorded; `repute wot status` shows where you stand.", err
}

func leaveWot(c *cli.Context, node *client.Client) (wire.Submission, string, error) {
	err := confirm(c, "Leaving ends your membership and your dividend. You can no longer certify, sites that require wot.member refuse you, "+
		"and your node stops renewing. `repute wot renew` asks to come back.")
	if err != nil {
		return wire.Submission{}, "", err
	}
	sent, err := node.LeaveWot(c.Context)
	return sent, "You have left the web of trust.", err
}
