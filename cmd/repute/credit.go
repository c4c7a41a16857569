package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credit"
)

func creditCommands() []*cli.Command {
	return []*cli.Command{{
		Name: "credits", Usage: "show an identity's credits, the members' dividend and the supply", ArgsUsage: "[IDENTITY]",
		Flags: nodeFlags(), Action: ask(askCredits, describeCredits),
	}, {
		Name: "transfer", Usage: "pay credits to another identity", ArgsUsage: "IDENTITY CREDITS",
		Flags: actFlags(yesFlag()), Action: act(transferCredits),
	}}
}

func transferCredits(c *cli.Context, node *client.Client) (sent wire.Submission, done string, err error) {
	args := c.Args().Slice()
	if len(args) < 2 {
		return sent, "", usagef("`repute transfer` takes IDENTITY CREDITS: the receiver, then the amount")
	}
	to, last := strings.Join(args[:len(args)-1], " "), args[len(args)-1]
	amount, err := credit.Parse(last)
	if err == nil {
		err = credit.CheckTransfer(amount)
	}
	if err != nil {
		return sent, "", usageError{err}
	}
	receiver, err := node.Credits(c.Context, to)
	if err != nil {
		return sent, "", err
	}
	if err := confirm(c, "This pays %s credits to %s. A transfer can't be taken back.", amount, receiver.Identity.Words); err != nil {
		return sent, "", err
	}
	sent, err = node.Transfer(c.Context, wire.Transfer{To: to, Amount: amount.String()})
	return sent, fmt.Sprintf("Paid %s credits to %s.", amount, receiver.Identity.Words), err
}

func askCredits(c *cli.Context, node *client.Client) (wire.Credits, error) {
	// Four words may come without quotes.
	return node.Credits(c.Context, cmp.Or(strings.Join(c.Args().Slice(), " "), "me"))
}

func describeCredits(w io.Writer, c wire.Credits) {
	next := "none: only members of the web of trust draw it"
	if c.Drawing {
		next = localTime(c.NextDividendAt)
	}
	table(w,
		row{"Identity", c.Identity.Words},
		row{"Credits", c.Balance},
		row{"Spendable", c.Spendable},
		row{"Maturing", c.Maturing},
		row{"Block reward", fmt.Sprintf("%s, spendable after %d blocks", c.BlockReward, c.RewardDelayBlocks)},
		row{"Dividend", fmt.Sprintf("%s for each member, every %s", c.Dividend, time.Duration(c.DividendSeconds)*time.Second)},
		row{"Next dividend", next},
		row{"Members", number(c.Members)},
		row{"Supply", c.Supply},
		row{"Held by pools", c.Escrowed},
	)
}
