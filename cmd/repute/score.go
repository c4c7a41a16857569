package main

import (
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

func askScore(c *cli.Context, node *client.Client) (wire.ScoreRecord, error) {
	id, err := scoreSubject(c)
	if err != nil {
		return wire.ScoreRecord{}, err
	}
	ctx, err := scoreContext(c)
	if err != nil {
		return wire.ScoreRecord{}, err
	}
	return node.Score(c.Context, id, ctx.String())
}

func printScore(w io.Writer, s wire.ScoreRecord) {
	// Rounded down, so that too little never reads as enough.
	value := fmt.Sprintf("%.2f of 100 in %s", math.Floor(s.Score*100+1e-6)/100, s.Ctx)
	if s.Reason != nil {
		value += ": " + *s.Reason
	}
	rows := []row{{"Identity", s.Words}, {"Score", value}, {"Ruleset", s.Ruleset.ID}, {"Table", fmt.Sprintf(
		"as of block %d; the next is in force from block %d, in about %s", s.Table.Height, s.Table.NextFrom, time.Duration(s.Table.NextIn)*time.Second)}}
	if len(s.Flags) > 0 {
		rows = append(rows, row{"Flagged", strings.Join(s.Flags, ", ")})
	}
	table(w, rows...)
	fmt.Fprintln(w)
	factor := func(name string, value, points, most float64) row {
		return row{name, fmt.Sprintf("%.3f", value), fmt.Sprintf("%.2f", points), fmt.Sprintf("%.2f", most)}
	}
	f, p, m := s.Factors, s.Points, s.MaxPoints
	table(w, row{"FACTOR", "VALUE", "POINTS", "AT MOST"},
		factor("K personhood", f.K, p.K, m.K), factor("A credentials", f.A, p.A, m.A), factor("V vouches", f.V, p.V, m.V),
		factor("R verdicts", f.R, p.R, m.R), factor("T time", f.T, p.T, m.T))
	printScoreItems(w, "BEHIND IT", s.Evidence)
	printScoreItems(w, "SINCE THE TABLE", s.Pending)
	for _, change := range s.Changes {
		say(w, "%s", change)
	}
	if len(s.Truncated) > 0 {
		say(w, "There is more behind %s than is listed.", strings.Join(s.Truncated, " and "))
	}
}

func printScoreItems(w io.Writer, heading string, items []wire.ScoreItem) {
	if len(items) == 0 {
		return
	}
	fmt.Fprintln(w)
	list(w, items, "", row{"FACTOR", heading, "WEIGHT", "EVENT", "NOTE"}, func(i wire.ScoreItem) row {
		cid, why := "-", ""
		if i.CID != nil {
			cid = *i.CID
		}
		if i.Why != nil {
			why = *i.Why
		}
		return row{i.Factor, i.What, fmt.Sprintf("%.4f", i.Weight), cid, why}
	})
}
