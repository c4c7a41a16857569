// Package scoring joins the score to the chain: it gathers the evidence in a
// state, fills the scoring period's table, and explains a score in it.
package scoring

import (
	"context"
	"slices"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/period"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
	"github.com/repute-net/repute/reputation/score"
	"github.com/repute-net/repute/reputation/score/fixed"
	"github.com/repute-net/repute/reputation/trust"
)

// Person is an identity as the score knows it.
type Person struct {
	score.Identity
	// A Revoked identity has no score, and its vouches give nothing.
	Revoked bool
}

// People visits every identity, in the order of their accounts.
type People func(visit func(Person) error) error

// founding has one record, which never changes: the basis of the table of genesis.
const founding rule.Shelf[basis] = "uf"

// Feature must precede the one that seals the table of genesis.
var Feature = rule.Feature{Genesis: func(c *rule.Change, g *params.Genesis) error {
	if len(g.Founders) > 0 {
		founding.Put(c, basis{Ruleset: g.Ruleset.Hash(), Time: c.Block.Time})
	}
	return nil
}}

// FillFirst adds the scores of genesis: the founders', as members of the web of trust.
func FillFirst(v *rule.View, columns period.Columns) error {
	b, _, err := founding.Get(v)
	if err != nil {
		return err
	}
	rules, err := ruleset.Document(v, b.Ruleset)
	if err != nil {
		return err
	}
	g := newGatherer(v, rules, b.Time)
	err = trust.EachFounder(v, func(a identity.Account) {
		g.addPerson(Person{Identity: score.Identity{Account: a, Since: b.Time, Active: b.Time}})
		g.addEvidence(a, membership(rules))
	})
	if err != nil {
		return err
	}
	return g.fill(context.Background(), columns)
}

// Fill adds the scores that follow from a view's state.
func Fill(ctx context.Context, v *rule.View, people People, columns period.Columns) error {
	rules, err := ruleset.Active(v)
	if err != nil {
		return err
	}
	g := newGatherer(v, rules, v.Block.Time)
	if err := g.gather(ctx, people); err != nil {
		return err
	}
	return g.fill(ctx, columns)
}

func (g *gatherer) fill(ctx context.Context, columns period.Columns) error {
	g.numbers = nil // the calculation can use the memory
	result, err := score.Compute(ctx, g.rules, g.Input)
	if err != nil {
		return err
	}
	w := newWriter(columns, basis{Ruleset: g.rules.Hash(), Time: g.Now})
	for i, id := range g.Identities {
		if !g.revoked[i] {
			w.add(id.Account, &result.Scores[i], int64(result.Bonds[i]))
		}
	}
	columns[vouchColumn], columns[convictedColumn] = g.loweredVouches(result.Weights), g.convicted()
	return nil
}

func (g *gatherer) convicted() *period.Column {
	var numbers []uint32
	for _, m := range g.Marks {
		if m.Convicted {
			numbers = append(numbers, m.Who)
		}
	}
	slices.Sort(numbers)
	column := period.NewColumn(0)
	for _, n := range slices.Compact(numbers) {
		column.Append(g.Identities[n].Account, nil)
	}
	return column
}

// plainGift returns what a vouch gives if only its age lowers it.
func plainGift(rules *params.Ruleset, day, age int64) int64 {
	const whole = 1000 * rule.One // the score's own precision, so that the two round alike
	return int64(rules.Vouch.MaxImpact) * fixed.Decay(whole, age, rules.HalfLives.V*day) / whole
}

// loweredVouches keeps what an explanation can't work out without the whole graph.
func (g *gatherer) loweredVouches(weights []score.Weight) *period.Column {
	type row struct {
		key   identity.Account
		vouch uint32
	}
	var rows []row
	for k, u := range g.Vouches {
		if w := weights[k]; w.Reasons != 0 || int64(w.Gives) != plainGift(g.rules, g.Day, g.Now-u.At) {
			rows = append(rows, row{vouchKey(g.Identities[u.From].Account, g.Identities[u.To].Account, u.Context), uint32(k)})
		}
	}
	slices.SortFunc(rows, func(a, b row) int { return a.key.Compare(b.key) })
	column := period.NewColumn(vouchBytes)
	var space [vouchBytes]byte
	// Keys that collide would make a table that no node can load.
	for _, r := range slices.CompactFunc(rows, func(a, b row) bool { return a.key == b.key }) {
		w := weights[r.vouch]
		column.Append(r.key, append(appendNumbers(space[:0], int64(w.Gives)), byte(w.Reasons)))
	}
	return column
}
