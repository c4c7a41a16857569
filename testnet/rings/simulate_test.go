package rings

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/repute-net/repute/reputation/rule"
)

// Personhood says what a ring's members hold.
type Personhood string

// The kinds of member.
const (
	None Personhood = "none"
	// Lapsed members had credentials when they vouched, which have since expired.
	Lapsed Personhood = "lapsed"
	Held   Personhood = "held"
)

// Pattern says whom a ring's members vouch for.
type Pattern string

// The patterns. Members stand in a circle.
const (
	// Mutual members vouch for those on both sides of them.
	Mutual Pattern = "mutual"
	// OneWay members vouch for those ahead, so no vouch comes back in few steps.
	OneWay Pattern = "one-way"
	// Random members choose as the honest do, but only within the ring.
	Random Pattern = "random"
)

// Options describes an attack.
type Options struct {
	Honest     int        `json:"honest"`
	Ring       int        `json:"ring"`
	Personhood Personhood `json:"personhood"`
	Pattern    Pattern    `json:"pattern"`
	// Vouches is how many each identity gives and gets, GapDays apart.
	Vouches int    `json:"vouches"`
	GapDays int    `json:"gap_days"`
	Seed    uint64 `json:"seed"`
}

// Defaults returns the attack that runs unless another is asked for.
func Defaults() Options {
	return Options{Honest: 300, Ring: 30, Personhood: Held, Pattern: Mutual, Vouches: 6, Seed: 1}
}

// Check names an option that is out of its range.
func (o Options) Check() error {
	// With fewer, a random round may find no pairing that is new.
	fewest := 4*o.Vouches + 4
	for _, limit := range []struct {
		name               string
		value, least, most int
	}{{"vouches", o.Vouches, 1, 60}, {"honest", o.Honest, fewest, 20_000}, {"ring", o.Ring, fewest, 20_000}, {"gap in days", o.GapDays, 0, 30}} {
		if limit.value < limit.least || limit.value > limit.most {
			return fmt.Errorf("%s must be between %d and %d, not %d", limit.name, limit.least, limit.most, limit.value)
		}
	}
	if !slices.Contains([]Personhood{None, Lapsed, Held}, o.Personhood) {
		return fmt.Errorf("personhood must be %s, %s or %s, not %.40q", None, Lapsed, Held, o.Personhood)
	}
	if !slices.Contains([]Pattern{Mutual, OneWay, Random}, o.Pattern) {
		return fmt.Errorf("pattern must be %s, %s or %s, not %.40q", Mutual, OneWay, Random, o.Pattern)
	}
	return nil
}

// Outcome is how a group stands at the end. Scores run from 0 to 100, and V to 1.
type Outcome struct {
	Accepted int `json:"vouches_accepted"`
	// Refused counts vouches without personhood or beyond the budget.
	Refused int     `json:"vouches_refused"`
	Lowest  float64 `json:"lowest_score"`
	Median  float64 `json:"median_score"`
	Highest float64 `json:"highest_score"`
	MedianV float64 `json:"median_v"`
	MostV   float64 `json:"highest_v"`
	Flagged int     `json:"flagged"`
}

// Report is the result of one attack.
type Report struct {
	Options
	Colluders Outcome `json:"ring_outcome"`
	Others    Outcome `json:"honest_outcome"`
}

// Simulate plays an attack under the standard ruleset. The same options give the
// same report.
func Simulate(ctx context.Context, o Options) (Report, error) {
	if err := o.Check(); err != nil {
		return Report{}, err
	}
	t, err := found()
	if err != nil {
		return Report{}, err
	}
	random, gap := rand.New(rand.NewPCG(o.Seed, 0)), time.Duration(o.GapDays)*day
	// The attack ends a day after its last vouch, when lapsing credentials have expired.
	lapse := time.Duration(o.Vouches-1)*gap + day/2
	honest, ring := newGroup(Random, random), newGroup(o.Pattern, random)
	if err := t.settle(ctx, honest, o.Honest, lapse+2*day); err != nil {
		return Report{}, err
	}
	if err := t.settle(ctx, ring, o.Ring, map[Personhood]time.Duration{Lapsed: lapse, Held: lapse + 2*day}[o.Personhood]); err != nil {
		return Report{}, err
	}
	for round := range o.Vouches {
		if round == 0 || gap > 0 {
			if err := t.pass(gap * time.Duration(min(round, 1))); err != nil {
				return Report{}, err
			}
		}
		for _, g := range []*group{honest, ring} {
			if err := g.vouch(ctx, t.World, round); err != nil {
				return Report{}, err
			}
		}
	}
	if err := t.pass(day); err != nil {
		return Report{}, err
	}
	table, err := t.View().Table()
	if err != nil {
		return Report{}, err
	}
	return Report{Options: o, Colluders: ring.outcome(table), Others: honest.outcome(table)}, nil
}

func (g *group) outcome(table rule.Table) Outcome {
	o := Outcome{Accepted: g.accepted, Refused: g.refused}
	var scores, vs []float64
	for _, key := range g.members {
		s := table.Score(key.Public().Account(), rule.General)
		scores, vs = append(scores, float64(s.Value)*100/rule.One), append(vs, float64(s.V)/rule.One)
		if s.Flags != 0 {
			o.Flagged++
		}
	}
	slices.Sort(scores)
	slices.Sort(vs)
	middle, last := len(scores)/2, len(scores)-1
	o.Lowest, o.Median, o.Highest, o.MedianV, o.MostV = scores[0], scores[middle], scores[last], vs[middle], vs[last]
	return o
}
