package main

import (
	"fmt"
	"io"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

func anonCommands() []*cli.Command {
	return []*cli.Command{{
		Name: "anon", Usage: "look after the commitment that anonymous proofs rest on",
		Subcommands: []*cli.Command{
			{Name: "status", Usage: "show how this identity's commitment stands", Flags: nodeFlags(), Action: ask(askCommitment, describeCommitment)},
			{
				Name: "replace", Usage: "move to this key's own secret, after a loss or a theft", Action: act(replaceCommitment),
				Flags: actFlags(yesFlag(), &cli.BoolFlag{Name: "cancel", Usage: "call off the replacement under way", DisableDefaultText: true}),
			},
		},
	}}
}

func askCommitment(c *cli.Context, node *client.Client) (wire.Commitment, error) {
	return node.Commitment(c.Context)
}

func describeCommitment(w io.Writer, c wire.Commitment) {
	if c.Index != nil {
		since := "Age from"
		if c.State == wire.Replacing {
			since = "Counts from"
		}
		table(w, row{"State", string(c.State)}, row{"Commitment", c.Commitment}, row{"Leaf", fmt.Sprint(*c.Index)},
			row{since, localTime(c.Since)}, row{"Secret here", yesNo(c.HasSecret)})
		say(w, "")
	}
	say(w, "Anonymous proofs: %s.", c.Why)
}

func replaceCommitment(c *cli.Context, node *client.Client) (sent wire.Submission, done string, err error) {
	if c.Bool("cancel") {
		sent, err = node.KeepCommitment(c.Context)
		return sent, "The replacement is called off, and the old commitment counts again", err
	}
	status, err := node.Commitment(c.Context)
	if err != nil {
		return sent, "", err
	}
	until := localTime(time.Now().Unix() + status.ReplaceSeconds)
	if err := confirm(c, "This identity can then make no anonymous proof until about %s. After that every site takes it for a new visitor, "+
		"its anonymous accounts are out of reach, and its age in proofs starts again.", until); err != nil {
		return sent, "", err
	}
	sent, err = node.ReplaceCommitment(c.Context)
	return sent, "The replacement has begun. The new secret comes from the key, so every export of this key holds it", err
}
