package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/reputation/edgelist"
	"github.com/repute-net/repute/reputation/policy"
	"github.com/repute-net/repute/testnet/attack"
)

// policyTexts is a repeated flag. The library's own would split a policy at its commas.
type policyTexts []string

func (p *policyTexts) Set(text string) error { *p = append(*p, text); return nil }

func (p *policyTexts) String() string { return strings.Join(*p, "; ") }

func attackCommand() *cli.Command {
	o := attack.Defaults()
	return &cli.Command{
		Name: "attack", Usage: "simulate attacks under the real rules, and count the Sybils that a policy admits and the honest that it refuses",
		Flags: []cli.Flag{
			&cli.StringSliceFlag{Name: "scenario", Usage: "run `NAME`, which may be repeated: " + strings.Join(attack.Scenarios(), ", "), DefaultText: "all"},
			&cli.IntFlag{Name: "days", Value: o.Days, Base: 10, Usage: "run for `N` days"},
			&cli.GenericFlag{Name: "policy", Value: &policyTexts{}, Usage: "judge by `POLICY`, which may be repeated", DefaultText: "the named policies"},
			&cli.Uint64Flag{Name: "seed", Value: o.Seed, Base: 10, Usage: "draw the community and the attacker's luck from seed `N`"},
			&cli.IntFlag{Name: "honest", Value: o.Honest, Base: 10, Usage: "have `N` honest people, or with --graph at most that many"},
			&cli.StringFlag{Name: "graph", Usage: "take who knows whom from the edge list in `FILE`"},
			&cli.Float64Flag{Name: "hash-rate", Value: o.Budget.HashRate, Usage: "give the attacker `N` hashes a second"},
			&cli.IntFlag{Name: "uptime", Value: o.Budget.Uptime, Base: 10, Usage: "run its machines `PERCENT` of the time"},
			&cli.IntFlag{Name: "credits", Value: o.Budget.Credits, Base: 10, Usage: "give it `N` credits"},
			&cli.IntFlag{Name: "corrupted", Value: o.Budget.Corrupted, Base: 10, Usage: "let it sign for `N` members of the web of trust"},
			&cli.IntFlag{Name: "miner-share", Value: o.Budget.MinerShare, Base: 10, Usage: "give the censor `PERCENT` of the mining"},
			setFlag(),
			&cli.StringFlag{Name: "html", Usage: "also write a page with plots to `FILE`, which ends in .html"},
			jsonFlag(),
		},
		Action: simulateAttacks,
	}
}

func attackOptions(c *cli.Context) (o attack.Options, err error) {
	o = attack.Options{
		Scenarios: c.StringSlice("scenario"), Days: c.Int("days"), Seed: c.Uint64("seed"), Honest: c.Int("honest"), Set: c.StringSlice("set"),
		Budget: attack.Budget{
			HashRate: c.Float64("hash-rate"), Uptime: c.Int("uptime"), Credits: c.Int("credits"),
			Corrupted: c.Int("corrupted"), MinerShare: c.Int("miner-share"),
		},
	}
	if texts, ok := c.Generic("policy").(*policyTexts); ok {
		o.Policies = *texts
	}
	if c.IsSet("graph") {
		if o.Graph, err = edgelist.ReadRatings(c.String("graph")); err != nil {
			return o, err
		}
		for _, notice := range o.Graph.Notices {
			say(c.App.ErrWriter, "Note: %s", notice)
		}
	}
	if err := o.Check(); err != nil {
		return o, usagef("--%v", err)
	}
	return o, nil
}

func simulateAttacks(c *cli.Context) error {
	path := c.String("html")
	if c.IsSet("html") && !slices.Contains([]string{".html", ".htm"}, strings.ToLower(filepath.Ext(path))) {
		return usagef("--html must name a file that ends in .html, not %q", path)
	}
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return usagef("--html names a file in %s, and there is no such folder", filepath.Dir(path))
	}
	o, err := attackOptions(c)
	if err != nil {
		return err
	}
	report, err := attack.Run(c.Context, o)
	if _, wrong := errors.AsType[*policy.Error](err); wrong {
		return usagef("%v", err)
	} else if err != nil {
		return err
	}
	// The report comes first, so that a path that can't be written doesn't lose the run.
	if err := show(c, report, func(w io.Writer) { describeAttacks(w, report) }); err != nil || path == "" {
		return err
	}
	page, err := report.HTML()
	if err != nil {
		return err
	}
	if err := textfile.WriteAtomic(path, page, 0o644); err != nil {
		return err
	}
	say(c.App.ErrWriter, "The plots are in %s.", path)
	return nil
}

func describeAttacks(w io.Writer, r attack.Report) {
	say(w, "%s", r.Terms())
	for _, s := range r.Scenarios {
		fmt.Fprintln(w)
		say(w, "%s: %s", s.Name, s.Headline())
		days := s.Policies[0].Days
		above, below := make(row, 1+2*len(days)), row{"POLICY"}
		above[1], above[1+len(days)] = "SYBILS IN", "HONEST OUT"
		for _, count := range slices.Concat(days, days) {
			below = append(below, fmt.Sprint("DAY ", count.Day))
		}
		rows := []row{above, below}
		for _, v := range s.Policies {
			rows = append(rows, append(row{v.Policy}, v.Cells()...))
		}
		table(w, rows...)
		for _, finding := range s.Findings {
			say(w, "- %s", finding)
		}
	}
	fmt.Fprintln(w)
	for _, line := range r.Method {
		say(w, "%s", line)
	}
}
