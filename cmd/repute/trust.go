package main

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/eigentrust"
)

func trustCommands() []*cli.Command {
	return []*cli.Command{{
		Name: "trust", Usage: "rate identities, and see the trust that results",
		Subcommands: []*cli.Command{
			{
				Name: "rate", Usage: "rate an identity from -10 to 10, or withdraw a rating with 0", ArgsUsage: "IDENTITY VALUE",
				Flags: actFlags(), Action: rateIdentity,
			},
			{
				Name: "show", Usage: "show the trust and ratings of an identity, or of this node's", ArgsUsage: "[IDENTITY]",
				Flags: nodeFlags(), Action: ask(fetchTrust, printTrust),
			},
			rankCommand(),
		},
	}}
}

func rateIdentity(c *cli.Context) error {
	args := c.Args().Slice()
	if len(args) < 2 {
		return usagef("`%s` takes an identity and a value, as in `%[1]s IDENTITY -5`", c.Command.HelpName)
	}
	// Four words may come without quotes.
	id, text := strings.Join(args[:len(args)-1], " "), strings.TrimSpace(args[len(args)-1])
	value, err := strconv.ParseInt(text, 10, 64)
	if err != nil || value < -eigentrust.MaxRating || value > eigentrust.MaxRating {
		return usagef("a rating is a whole number from -10 to 10, not %q; it comes after the identity", text)
	}
	return act(func(c *cli.Context, node *client.Client) (wire.Submission, string, error) {
		sent, err := node.Rate(c.Context, id, value)
		done := fmt.Sprintf("Rated %s %+d", sent.To.Words, value)
		if value == 0 {
			done = "Withdrew the rating of " + sent.To.Words
		}
		return sent.Submission, fmt.Sprintf("%s; trust follows at about block %d.", done, sent.CountsFrom), err
	})(c)
}

// trustReport is an identity's standing with the first page of each list.
type trustReport struct {
	wire.Trust
	Received wire.Ratings `json:"received"`
	Given    wire.Ratings `json:"given"`
	// Partial says that a light node answered, which has no lists.
	Partial bool `json:"partial,omitempty"`
}

func fetchTrust(c *cli.Context, node *client.Client) (r trustReport, err error) {
	id := cmp.Or(strings.TrimSpace(strings.Join(c.Args().Slice(), " ")), "me")
	if c.NArg() > 0 && strings.TrimSpace(c.Args().First()) == "" {
		return r, usagef("the identity is empty; leave it out to see this node's")
	}
	if r.Trust, err = node.Trust(c.Context, id); err != nil {
		return r, err
	}
	r.Received, err = node.Ratings(c.Context, id, "received", "")
	if r.Partial = needsFullNode(err); r.Partial {
		r.Received.Ratings, r.Given.Ratings = []wire.Rating{}, []wire.Rating{}
		return r, nil
	}
	if err != nil {
		return r, err
	}
	r.Given, err = node.Ratings(c.Context, id, "given", "")
	return r, err
}

func trustFigure(amount float64) string { return strconv.FormatFloat(amount, 'f', -1, 64) }

func printTrust(w io.Writer, r trustReport) {
	amount := trustFigure(r.Trust.Trust)
	if r.Reason != nil {
		amount += ": " + *r.Reason
	} else if r.Founder {
		amount += " (a founder)"
	}
	rating := fmt.Sprintf("%d at once", r.RatingsSaved)
	if !r.Mature {
		rating = fmt.Sprintf("from block %d, when it is mature", r.MatureFrom)
	}
	capabilities := make([]string, len(r.Capabilities))
	for i, c := range r.Capabilities {
		capabilities[i] = fmt.Sprintf("%s %s (needs %s)", c.Name, yesNo(c.Has), trustFigure(c.Needs))
	}
	rows := []row{{"Identity", r.Words}, {"Trust", amount}, {"Capabilities", strings.Join(capabilities, ", ")}, {"May rate", rating}}
	if r.Partial {
		table(w, rows...)
		say(w, "This is the trust that the final checkpoint signs. A light node can't list the ratings behind it.")
		return
	}
	table(w, append(rows, row{"Table", fmt.Sprintf("as of block %d; the next, as of block %d, is in force from block %d, in about %s",
		r.Table.Height, r.Table.NextHeight, r.Table.NextFrom, time.Duration(r.Table.NextIn)*time.Second)})...)
	printRatings(w, r.Received, "RATED BY", "Nobody has rated it.", r.Words+"/ratings?direction=received")
	printRatings(w, r.Given, "HAS RATED", "It has rated nobody.", r.Words+"/ratings?direction=given")
}

func printRatings(w io.Writer, page wire.Ratings, heading, none, path string) {
	fmt.Fprintln(w)
	list(w, page.Ratings, none, row{heading, "RATING", "THEIR TRUST"}, func(r wire.Rating) row {
		return row{r.Words, fmt.Sprintf("%+d", r.Value), trustFigure(r.Trust)}
	})
	if page.Next != nil {
		say(w, "There are more: GET /v1/trust/%s&after=%s", path, *page.Next)
	}
}
