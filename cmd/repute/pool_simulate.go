package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/testnet/plot"
	"github.com/repute-net/repute/testnet/poolsim"
)

var plotFormats = map[string]func(plot.Figure) []byte{".html": plot.Figure.HTML, ".svg": plot.Figure.SVG}

func simulatePoolCommand() *cli.Command {
	o := poolsim.Defaults()
	return &cli.Command{
		Name: "simulate", Usage: "grow a pool under attack with the real rules, and plot members, fund and reward",
		Flags: []cli.Flag{
			&cli.IntFlag{Name: "members", Value: o.Members, Base: 10, Usage: "grow to `N` honest members"},
			&cli.IntFlag{Name: "attack", Value: o.Attack, Base: 10, Usage: "let an attacker in on `PERCENT` of the days"},
			&cli.IntFlag{Name: "share", Value: o.Share, Base: 10, Usage: "give the operator `PERCENT` of each fee"},
			&cli.Uint64Flag{Name: "seed", Value: o.Seed, Base: 10, Usage: "draw the attacks from seed `N`"},
			&cli.StringFlag{Name: "out", Usage: "also write the plots to `FILE`, which ends in .html or .svg"},
			jsonFlag(),
		},
		Action: simulatePool,
	}
}

func simulatePool(c *cli.Context) error {
	o := poolsim.Options{Members: c.Int("members"), Attack: c.Int("attack"), Share: c.Int("share"), Seed: c.Uint64("seed")}
	if err := o.Check(); err != nil {
		return usagef("--%v", err)
	}
	out := c.String("out")
	draw := plotFormats[strings.ToLower(filepath.Ext(out))]
	if c.IsSet("out") && draw == nil {
		return usagef("--out must name a file that ends in .html or .svg, not %q", out)
	}
	report, err := poolsim.Simulate(c.Context, o)
	if err != nil {
		return err
	}
	// The report comes first, so that a path that can't be written doesn't lose the run.
	if err := show(c, report, func(w io.Writer) { describePoolRun(w, report) }); err != nil || draw == nil {
		return err
	}
	if err := textfile.WriteAtomic(out, draw(report.Figure()), 0o644); err != nil {
		return err
	}
	say(c.App.ErrWriter, "The plots are in %s.", out)
	return nil
}

func describePoolRun(w io.Writer, r poolsim.Report) {
	figure, last := r.Figure(), r.Days[len(r.Days)-1]
	fmt.Fprintf(w, "%s\n%s\n\n%s\n", figure.Title, figure.Caption, figure.Text())
	table(w,
		row{"Members", number(last.Members)},
		row{"Fund", last.Fund.String() + " credits"},
		row{"Proofs", fmt.Sprintf("%d, which destroyed %d identities", r.Proofs, r.Destroyed)},
		row{"Attackers gained", r.AttackerIncome.String() + " credits"},
		row{"The operator gained", r.OperatorIncome.String() + " credits"},
	)
}
