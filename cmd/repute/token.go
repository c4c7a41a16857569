package main

import (
	"io"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/tokens"
	"github.com/repute-net/repute/node/wire"
)

func tokenCommand() *cli.Command {
	return &cli.Command{
		Name: "token", Usage: "offer, get and redeem blind tokens, each of which binds a fresh key",
		Subcommands: append([]*cli.Command{
			{
				Name: "offer", Usage: "make or change an offer of tokens", ArgsUsage: "NAME",
				Flags: nodeFlags(
					&cli.StringFlag{Name: "policy", Value: "authenticated", Usage: "give tokens to those who meet `POLICY`"},
					&cli.IntFlag{Name: "per-period", Value: 1, Usage: "give each identity `N` tokens in a period"},
					durationFlag("period", "start a new period after each `DURATION`", 30*hoursPerDay*time.Hour),
					&cli.IntFlag{Name: "binding-periods", Value: 12, Usage: "keep a key bound for `N` periods after its token expires"},
				),
				Action: askAbout(offerTokens, func(w io.Writer, offer wire.TokenOffer) { printTokenOffers(w, []wire.TokenOffer{offer}) }),
			},
			{
				Name: "offers", Usage: "list this node's offers",
				Flags: nodeFlags(),
				Action: ask(func(c *cli.Context, node *client.Client) ([]wire.TokenOffer, error) {
					return node.TokenOffers(c.Context)
				}, printTokenOffers),
			},
			{
				Name: "withdraw", Usage: "end an offer, with its tokens and bindings", ArgsUsage: "NAME",
				Flags: nodeFlags(),
				Action: askAbout(func(c *cli.Context, node *client.Client, name string) (wire.TokenOffer, error) {
					return node.WithdrawTokenOffer(c.Context, name)
				}, func(w io.Writer, offer wire.TokenOffer) {
					say(w, "Withdrew %s. Offering it again with the same period brings back its tokens and bindings.", offer.Name)
				}),
			},
			{
				Name: "terms", Usage: "show an issuer's offer and its key's fingerprint, naming nobody", ArgsUsage: "ISSUER OFFER",
				Flags: []cli.Flag{jsonFlag()}, Action: showTokenTerms,
			},
			{
				Name: "bound", Usage: "say whether a key is bound under an offer", ArgsUsage: "OFFER KEY",
				Flags:  nodeFlags(&cli.StringFlag{Name: "issuer", Usage: "ask the issuer at `ORIGIN`, and no node of your own"}),
				Action: checkTokenBinding,
			},
		}, heldTokenCommands()...),
	}
}

func tokenArguments(c *cli.Context) (first, second string, err error) {
	if c.NArg() != 2 {
		return "", "", usagef("`%s` takes two arguments, %s", c.Command.HelpName, c.Command.ArgsUsage)
	}
	return c.Args().Get(0), c.Args().Get(1), nil
}

func offerTokens(c *cli.Context, node *client.Client, name string) (wire.TokenOffer, error) {
	period := durationOf(c, "period")
	if period%time.Second != 0 || c.Int("binding-periods") == 0 {
		return wire.TokenOffer{}, usagef("--period takes whole seconds, and --binding-periods at least 1")
	}
	return node.OfferTokens(c.Context, wire.TokenOffer{
		Name: name, Policy: c.String("policy"), PerPeriod: c.Int("per-period"),
		PeriodSeconds: int64(period / time.Second), BindingPeriods: int64(c.Int("binding-periods")),
	})
}

func printTokenOffers(w io.Writer, offers []wire.TokenOffer) {
	list(w, offers, "No offers; `repute token offer` makes one.", row{"NAME", "TOKENS", "PERIOD", "BINDS FOR", "POLICY"}, func(o wire.TokenOffer) row {
		period := duration(time.Duration(o.PeriodSeconds) * time.Second)
		return row{o.Name, number(o.PerPeriod), period.String(), number(o.BindingPeriods) + " periods", o.Policy}
	})
}

func showTokenTerms(c *cli.Context) error {
	issuer, offer, err := tokenArguments(c)
	if err != nil {
		return err
	}
	terms, err := tokens.ReadTerms(c.Context, issuer, offer)
	if err != nil {
		return err
	}
	return show(c, terms, func(w io.Writer) {
		table(w,
			row{"Requires", terms.Policy},
			row{"Tokens each", number(terms.PerPeriod)},
			row{"Period", localTime(terms.Period.Start) + " to " + localTime(terms.Period.End())},
			row{"Redeem before", localTime(terms.Period.Expiry())},
			row{"Network", terms.Period.Network},
			row{"Fingerprint", terms.Fingerprint},
		)
	})
}

func checkTokenBinding(c *cli.Context) error {
	offer, key, err := tokenArguments(c)
	if err != nil {
		return err
	}
	var binding wire.TokenBinding
	if c.IsSet("issuer") {
		binding, err = tokens.AskBinding(c.Context, c.String("issuer"), offer, key)
	} else {
		err = withNode(func(c *cli.Context, node *client.Client) (err error) {
			binding, err = node.TokenBinding(c.Context, offer, key)
			return err
		})(c)
	}
	if err != nil {
		return err
	}
	if err := show(c, binding, func(w io.Writer) { printTokenBinding(w, binding) }); err != nil || binding.Bound {
		return err
	}
	return errDenied
}

func printTokenBinding(w io.Writer, binding wire.TokenBinding) {
	if binding.Bound {
		say(w, "%s is bound under %s until %s.", shortenKeys(binding.Key), binding.Offer, localTime(binding.Until))
	} else {
		say(w, "%s is not bound under %s.", shortenKeys(binding.Key), binding.Offer)
	}
}
