package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/testnet/sybil"
)

func simulateWotCommand() *cli.Command {
	o := sybil.Defaults()
	return &cli.Command{
		Name: "simulate", Usage: "grow a Sybil region under the standard rules, and show how far each holds it back",
		Flags: []cli.Flag{
			&cli.IntFlag{Name: "colluders", Value: o.Colluders, Base: 10, Usage: "let `N` members collude"},
			&cli.IntFlag{Name: "honest", Value: o.Honest, Base: 10, Usage: "start with `N` honest members"},
			&cli.IntFlag{Name: "days", Value: o.Days, Base: 10, Usage: "run for `N` days"},
			&cli.IntFlag{Name: "cap", Value: o.Cap, Base: 10, Usage: "end a run at `N` Sybils"},
			&cli.Uint64Flag{Name: "seed", Value: o.Seed, Base: 10, Usage: "draw the honest web from seed `N`"},
			&cli.BoolFlag{Name: "scattered", Usage: "give each colluder honest certifiers of its own", DisableDefaultText: true},
			&cli.BoolFlag{Name: "sentries", Usage: "make as many Sybils sentries as possible", DisableDefaultText: true},
			jsonFlag(),
		},
		Action: simulateWot,
	}
}

func simulateWot(c *cli.Context) error {
	o := sybil.Options{
		Honest: c.Int("honest"), Colluders: c.Int("colluders"), Days: c.Int("days"), Cap: c.Int("cap"),
		Seed: c.Uint64("seed"), Scattered: c.Bool("scattered"), Sentries: c.Bool("sentries"),
	}
	if err := o.Check(); err != nil {
		return usagef("--%v", err)
	}
	report, err := sybil.Simulate(c.Context, o)
	if err != nil {
		return err
	}
	return show(c, report, func(w io.Writer) { describeSybilRegion(w, report) })
}

func describeSybilRegion(w io.Writer, r sybil.Report) {
	days := append(slices.DeleteFunc([]int{30, 90, 180, 365}, func(d int) bool { return d >= r.Days }), r.Days)
	header := row{"STOCK", "PERIOD", "DISTANCE"}
	for _, d := range days {
		header = append(header, fmt.Sprint("DAY ", d))
	}
	rows := []row{append(header, "CAP REACHED", "HONEST LEFT")}
	for _, run := range r.Runs {
		cells := row{yesNo(run.Stock), yesNo(run.Period), yesNo(run.Distance)}
		for _, d := range days {
			if run.Capped && d >= len(run.Sybils) {
				cells = append(cells, "cap")
			} else {
				cells = append(cells, number(run.Sybils[d-1]))
			}
		}
		capped := "never"
		if run.Capped {
			capped = fmt.Sprint("day ", len(run.Sybils))
		}
		rows = append(rows, append(cells, capped, number(run.HonestLeft)))
	}
	say(w, "Sybil members by the rules in force. Colluders: %d. Honest members: %d. A run ends at the cap of %d.", r.Colluders, r.Honest, r.Cap)
	fmt.Fprintln(w)
	table(w, rows...)
}
