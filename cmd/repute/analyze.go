package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/reputation/edgelist"
	"github.com/repute-net/repute/reputation/wot/distance"
)

const analyzeMaxSteps = 1000

func analyzeCommand() *cli.Command {
	return &cli.Command{
		Name: "analyze", Usage: "apply the distance rule to a file of certifications, as the chain would", ArgsUsage: "CERTS",
		Description: "Each row of CERTS is issuer,receiver. Without --members, everyone in it is a member.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "members", Usage: "read who is a member from `FILE`, whose rows are id,member"},
			&cli.IntFlag{Name: "step-max", Value: 5, Base: 10, Usage: "follow at most `N` certifications from a sentry"},
			&cli.IntFlag{Name: "xpercent", Value: 80, Base: 10, Usage: "require `N` percent of the sentries to reach an identity"},
			&cli.BoolFlag{Name: "older-rule", Usage: "choose sentries by the Y(N) table, counting issued certifications only"},
			jsonFlag(),
		},
		Action: analyzeFile,
	}
}

// analysis is what `wot analyze` prints.
type analysis struct {
	Members     int          `json:"members"`
	Requirement int          `json:"requirement"`
	Sentries    int          `json:"sentries"`
	Identities  []analyzedID `json:"identities"`
}

type analyzedID struct {
	ID       string `json:"id"`
	Sentries int    `json:"sentries"`
	Reached  int    `json:"reached_sentries"`
	Passes   bool   `json:"passes"`
}

func analyzeFile(c *cli.Context) error {
	path, err := argument(c)
	if err != nil {
		return err
	}
	rule := distance.Rule{StepMax: c.Int("step-max"), XPercent: c.Int("xpercent"), Older: c.Bool("older-rule")}
	switch {
	case rule.StepMax < 1 || rule.StepMax > analyzeMaxSteps:
		return usagef("--step-max is %d; it must be from 1 to %d", rule.StepMax, analyzeMaxSteps)
	case rule.XPercent < 0 || rule.XPercent > 100:
		return usagef("--xpercent is %d; it must be from 0 to 100", rule.XPercent)
	case c.IsSet("members") && c.String("members") == "":
		return usagef("--members needs a file; leave the flag out to make everyone a member")
	}
	web, err := edgelist.ReadWeb(path, c.String("members"))
	if err != nil {
		return err
	}
	for _, notice := range web.Notices {
		say(c.App.ErrWriter, "Note: %s", notice)
	}
	var graph distance.Graph
	for _, member := range web.Member {
		graph.SetMember(graph.AddNode(), member)
	}
	for _, edge := range web.Edges {
		graph.Link(edge.From, edge.To)
	}
	results, err := graph.EvaluateAll(c.Context, rule)
	if err != nil {
		return err
	}
	report := analysis{Members: graph.Members(), Requirement: rule.Requirement(graph.Members()), Sentries: graph.Sentries(rule)}
	if report.Sentries == 0 {
		say(c.App.ErrWriter, "Note: no member is a sentry, so everyone passes")
	}
	for n, result := range results {
		report.Identities = append(report.Identities, analyzedID{web.IDs[n], result.Sentries, result.Reached, result.Passes})
	}
	// Shorter first puts numbers in their order.
	slices.SortFunc(report.Identities, func(a, b analyzedID) int {
		return cmp.Or(cmp.Compare(len(a.ID), len(b.ID)), strings.Compare(a.ID, b.ID))
	})
	return show(c, report, report.print)
}

func (a analysis) print(w io.Writer) {
	passing := 0
	list(w, a.Identities, "", row{"ID", "REACHED BY", "PASSES"}, func(id analyzedID) row {
		if id.Passes {
			passing++
		}
		return row{id.ID, fmt.Sprintf("%d of %d", id.Reached, id.Sentries), yesNo(id.Passes)}
	})
	say(w, "")
	say(w, "Members: %d. Requirement: %d. Sentries: %d. Passing: %d of %d.", a.Members, a.Requirement, a.Sentries, passing, len(a.Identities))
}
