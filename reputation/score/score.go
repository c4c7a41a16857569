// Package score computes every identity's score in each context from plain
// lists of evidence, vouches and verdicts. It uses only integers and reads no
// state, so equal inputs give equal scores on every machine.
package score

import (
	"context"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/score/fixed"
)

const (
	one = rule.One
	// point is 1 on the scale from 0 to 100.
	point = one / 100
	// finer is the extra precision of q. Near zero, V's root magnifies a rounding.
	finer = 1000
	// maxRounds bounds the iteration. Only a voucher who scores below max_impact
	// depends on its own vouches, so it usually ends after one or two.
	maxRounds = 64
)

// scorer is one computation.
type scorer struct {
	Input
	Result
	graph
	rules *params.Ruleset
	// q holds the vouches' weights in billionths.
	q []int32
	// diversity is the share of V's cap that an identity's clusters allow.
	diversity [][contexts]int32
}

// Compute scores everybody under a valid ruleset. It does not change the input,
// and fails only if that is malformed or ctx ends.
func Compute(ctx context.Context, rules *params.Ruleset, in Input) (Result, error) {
	if err := in.check(); err != nil {
		return Result{}, err
	}
	n := len(in.Identities)
	s := &scorer{
		Input: in, rules: rules, q: make([]int32, len(in.Vouches)), diversity: make([][contexts]int32, n),
		Result: Result{Scores: make([][contexts]rule.Score, n), Weights: make([]Weight, len(in.Vouches)), Bonds: make([]int32, n)},
	}
	s.addEvidence()
	s.addTime()
	s.addMarks()
	s.forfeitBonds()
	for _, step := range []func(context.Context) error{s.connect, s.weigh, s.solve} {
		if err := step(ctx); err != nil {
			return Result{}, err
		}
	}
	return s.Result, nil
}

// Budget returns how many vouches an identity may give in one context and epoch:
// floor(base + lambda x ln(1 + score)). The value is a rule.Score's, and the
// formula takes it on the scale from 0 to 100.
func Budget(rules *params.Ruleset, value int64) int64 {
	onePlusScore := one + min(max(value, 0), one)*(one/point)
	return (int64(rules.Vouch.BudgetBase) + fixed.TimesLn(int64(rules.Vouch.BudgetLambda), onePlusScore)) / one
}

// each visits every identity, unless ctx ends first.
func (s *scorer) each(ctx context.Context, visit func(uint32)) error {
	for i := range uint32(len(s.Identities)) {
		if i%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		visit(i)
	}
	return nil
}

func (s *scorer) person(i uint32) bool { return s.Scores[i][rule.General].K > 0 }

// solve raises V from zero until no voucher's impact changes. A round reads only
// the round before it, so the order of identities does not matter.
func (s *scorer) solve(ctx context.Context) error {
	impacts := make([]int32, len(s.Identities))
	for _, c := range rule.Contexts {
		for i := range s.Scores {
			s.total(&s.Scores[i][c])
		}
		for round := 0; round < maxRounds && (s.readImpacts(c, impacts) || round == 0); round++ {
			if err := s.each(ctx, func(i uint32) { s.gather(i, c, impacts) }); err != nil {
				return err
			}
		}
	}
	return nil
}

// readImpacts sets each min(S_j, max_impact), and reports whether one changed.
func (s *scorer) readImpacts(c rule.Context, impacts []int32) (changed bool) {
	for j := range impacts {
		impact := int32(min(s.Scores[j][c].Value, int64(s.rules.Vouch.MaxImpact)))
		changed = changed || impact != impacts[j]
		impacts[j] = impact
	}
	return changed
}

// gather computes one identity's V, and from it the score.
func (s *scorer) gather(i uint32, c rule.Context, impacts []int32) {
	var sum int64 // in millionths of millionths
	for _, l := range s.received.of(i, c) {
		term := int64(impacts[l.other]) * int64(s.q[l.vouch]) / finer
		s.Weights[l.vouch].Gives = int32(term / one)
		sum = min(sum+term, one*one)
	}
	ceiling := fixed.Mul(int64(s.rules.Caps.V), int64(s.diversity[i][c]))
	score := &s.Scores[i][c]
	score.V = fixed.Mul(min(fixed.Root(sum), ceiling), one-int64(s.Bonds[i]))
	s.total(score)
}

func (s *scorer) total(f *rule.Score) {
	w := &s.rules.Weights
	sum := int64(w.Alpha)*f.K + int64(w.Beta)*f.A + int64(w.Gamma)*f.V - int64(w.Delta)*f.R + int64(w.Tau)*f.T
	f.Value = max(sum, 0) / one
}
