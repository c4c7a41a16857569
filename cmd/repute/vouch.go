package main

import (
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/rule"
)

func vouchCommands() []*cli.Command {
	return []*cli.Command{
		{
			Name: "score", Usage: "show the score of an identity, or of this node's, and what is behind it", ArgsUsage: "[IDENTITY]",
			Flags: nodeFlags(scoreContextFlag()), Action: ask(askScore, printScore),
		},
		{
			Name: "vouch", Usage: "vouch for an identity, with part of your own score as a bond", ArgsUsage: "IDENTITY",
			Flags:  actFlags(scoreContextFlag(), yesFlag(), &cli.StringFlag{Name: "payload", Usage: "name the blob `CID` as the grounds"}),
			Action: act(sendVouch),
		},
		{
			Name: "vouches", Usage: "show the budgets and vouches of an identity, or of this node's", ArgsUsage: "[IDENTITY]",
			Flags: nodeFlags(), Action: ask(askVouches, printVouches),
		},
	}
}

func scoreContextFlag() cli.Flag {
	return &cli.StringFlag{Name: "ctx", Usage: "the `CONTEXT`: general, commerce or hiring", Value: rule.General.String()}
}

func scoreContext(c *cli.Context) (rule.Context, error) {
	ctx, err := rule.ParseContext(c.String("ctx"))
	if err != nil {
		return ctx, usagef("--ctx: %w", err)
	}
	return ctx, nil
}

// scoreSubject returns the identity that a command names, or else the node's own.
func scoreSubject(c *cli.Context) (string, error) {
	if c.NArg() == 0 {
		return "me", nil
	}
	return argument(c)
}

func sendVouch(c *cli.Context, node *client.Client) (none wire.Submission, done string, err error) {
	id, err := argument(c)
	if err != nil {
		return none, "", err
	}
	ctx, err := scoreContext(c)
	if err != nil {
		return none, "", err
	}
	to, err := node.Vouches(c.Context, id)
	if err != nil {
		return none, "", err
	}
	own, err := node.Vouches(c.Context, "me")
	if err != nil {
		return none, "", err
	}
	for _, b := range own.Budgets {
		switch {
		case b.Ctx != ctx.String():
		case b.Obstacle != nil:
			return none, "", fmt.Errorf("nothing was sent: %s", *b.Obstacle)
		default:
			err = confirm(c, "This vouches for %s in %s, in public, and can't be withdrawn. It takes 1 of the %d that you have left for %s. %s",
				to.Words, ctx, b.Left, own.Epoch, own.Bond)
		}
	}
	if err != nil {
		return none, "", err
	}
	sent, err := node.Vouch(c.Context, wire.VouchRequest{To: to.DID, Ctx: ctx.String(), PayloadCID: c.String("payload")})
	return sent.Submission, fmt.Sprintf("Vouched for %s in %s; the score follows at about block %d.", to.Words, ctx, sent.CountsFrom), err
}

func askVouches(c *cli.Context, node *client.Client) (wire.Vouches, error) {
	id, err := scoreSubject(c)
	if err != nil {
		return wire.Vouches{}, err
	}
	return node.Vouches(c.Context, id)
}

func printVouches(w io.Writer, v wire.Vouches) {
	rows := []row{{"Identity", v.Words}, {"Epoch", v.Epoch}}
	for _, b := range v.Budgets {
		left := fmt.Sprintf("%d of %d left", b.Left, b.Total)
		if b.Obstacle != nil {
			left += "; " + *b.Obstacle
		}
		rows = append(rows, row{"Budget, " + b.Ctx, left})
	}
	table(w, rows...)
	if v.Partial {
		say(w, "A light node can't list the vouches given and received.")
		return
	}
	describe := func(u wire.Vouch) row { return row{u.Words, u.Ctx, u.Epoch, u.CID} }
	fmt.Fprintln(w)
	list(w, v.Received, "Nobody vouches for it.", row{"VOUCHED FOR BY", "CONTEXT", "EPOCH", "EVENT"}, describe)
	fmt.Fprintln(w)
	list(w, v.Given, "It vouches for nobody.", row{"VOUCHES FOR", "CONTEXT", "EPOCH", "EVENT"}, describe)
	if v.Truncated {
		say(w, "There are more than are listed.")
	}
}
