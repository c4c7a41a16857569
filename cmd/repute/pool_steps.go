package main

import (
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

func poolSteps() []*cli.Command {
	return []*cli.Command{
		{
			Name: "create", Usage: "create a pool, and become its operator", ArgsUsage: "POOL",
			Flags: actFlags(yesFlag(),
				&cli.StringFlag{Name: "fee", Usage: "charge `CREDITS` for a place"},
				&cli.StringFlag{Name: "share", Value: "0", Usage: "keep `PERCENT` of each fee; the rest funds bounties"}),
			Action: poolStep(client.CreatePool, readNewPool),
		},
		{
			Name: "accept", Usage: "issue a place, under a public identifier", ArgsUsage: "POOL IDENTITY IDENTIFIER",
			Flags: actFlags(yesFlag()), Action: poolStep(client.AcceptRequest, readAcceptance),
		},
		{
			Name: "reject", Usage: "turn a request down, with a full refund", ArgsUsage: "POOL IDENTITY",
			Flags: actFlags(), Action: poolStep(client.RejectRequest, readRejection),
		},
		{
			Name: "request", Usage: "ask a pool for a place, with its fee in escrow", ArgsUsage: "POOL",
			Flags: actFlags(yesFlag()), Action: poolStep(client.RequestPlace, readPoolChoice),
		},
		{
			Name: "withdraw", Usage: "take back a request and its fee", ArgsUsage: "POOL",
			Flags: actFlags(), Action: poolStep(client.WithdrawRequest, readPoolChoice),
		},
		{
			Name: "consent", Usage: "print a code that lets another identity link itself to this one", ArgsUsage: "IDENTITY",
			Flags: nodeFlags(yesFlag()), Action: askAbout(consentToLink, func(w io.Writer, consent wire.LinkConsent) { say(w, "%s", consent.Code) }),
		},
		{
			Name: "link", Usage: "link with the identity that made a code", ArgsUsage: sponsorCodeUsage,
			Flags: actFlags(yesFlag()), Action: poolStep(client.Link, func(c *cli.Context) (wire.LinkCode, error) {
				code, err := sponsorCode(c)
				return wire.LinkCode{Code: code}, err
			}),
		},
		{
			Name: "unlink", Usage: "undo a link", ArgsUsage: "IDENTITY",
			Flags: actFlags(), Action: poolStep(client.Unlink, func(c *cli.Context) (wire.LinkPartner, error) {
				other, err := argument(c)
				return wire.LinkPartner{Identity: other}, err
			}),
		},
	}
}

// warnAndDo takes an action once the user has agreed to the node's warning, if it has one.
func warnAndDo[Body, Answer any](c *cli.Context, node *client.Client, action client.PoolAction[Body, Answer], body Body) (answer Answer, err error) {
	warning, err := action.Preview(c.Context, node, body)
	if err != nil {
		return answer, err
	}
	if last := len(warning) - 1; last >= 0 {
		for _, line := range warning[:last] {
			say(c.App.ErrWriter, "%s", line)
		}
		if err := confirm(c, "%s", warning[last]); err != nil {
			return answer, err
		}
	}
	return action.Do(c.Context, node, body)
}

// poolStep is act for a step in the pools, whose outcome may name a proof.
func poolStep[Body any](action client.PoolAction[Body, wire.PoolStep], read func(*cli.Context) (Body, error)) cli.ActionFunc {
	return func(c *cli.Context) error {
		body, err := read(c)
		if err != nil {
			return err
		}
		return withNode(func(c *cli.Context, node *client.Client) error {
			step, err := warnAndDo(c, node, action, body)
			if err != nil {
				return err
			}
			result, err := settle(c, node, step.CID)
			if err != nil {
				return err
			}
			return show(c, struct {
				outcome
				Proof string `json:"proof,omitempty"`
			}{result, step.Proof}, func(w io.Writer) { describePoolStep(w, step, result) })
		})(c)
	}
}

func describePoolStep(w io.Writer, step wire.PoolStep, result outcome) {
	result.describe(w, step.Summary)
	if step.Proof != "" {
		say(w, "For its stage and deadline: repute pool proof %s", step.Proof)
	}
}

func readNewPool(c *cli.Context) (wire.NewPool, error) {
	name, err := argument(c)
	if err == nil && !c.IsSet("fee") {
		err = usagef("`repute pool create` needs --fee CREDITS, the price of a place")
	}
	return wire.NewPool{Name: name, Fee: c.String("fee"), Share: c.String("share")}, err
}

func readPoolChoice(c *cli.Context) (wire.PoolChoice, error) {
	name, err := argument(c)
	return wire.PoolChoice{Pool: name}, err
}

// readAcceptance and readRejection take an identity's four words without quotes.
func readAcceptance(c *cli.Context) (wire.PoolAnswer, error) {
	args := c.Args().Slice()
	last := len(args) - 1
	if len(args) != 3 && len(args) != 6 {
		return wire.PoolAnswer{}, wrongPoolArguments(c)
	}
	return wire.PoolAnswer{Pool: args[0], Identity: strings.Join(args[1:last], " "), Identifier: args[last]}, nil
}

func readRejection(c *cli.Context) (wire.PoolAnswer, error) {
	if c.NArg() < 2 {
		return wire.PoolAnswer{}, wrongPoolArguments(c)
	}
	return wire.PoolAnswer{Pool: c.Args().First(), Identity: strings.Join(c.Args().Tail(), " ")}, nil
}

func wrongPoolArguments(c *cli.Context) error {
	return usagef("`%s` takes %s", c.Command.HelpName, c.Command.ArgsUsage)
}

// consentToLink explains on standard error, so that the code alone can go to a file.
func consentToLink(c *cli.Context, node *client.Client, other string) (wire.LinkConsent, error) {
	consent, err := warnAndDo(c, node, client.ConsentToLink, wire.LinkPartner{Identity: other})
	if err == nil && !c.Bool("json") {
		say(c.App.ErrWriter, "Give this code to %s, who runs `repute pool link CODE` before %s.", consent.With.Words, localTime(consent.ExpiresAt))
	}
	return consent, err
}
