// Package attack measures what a Sybil costs. An attacker with a stated budget
// meets an honest community under the real rules, and real policies judge both.
package attack

import (
	"context"
	"fmt"
	"slices"

	"github.com/repute-net/repute/reputation/policy"
)

// Report is the outcome of a run.
type Report struct {
	Days int    `json:"days"`
	Seed uint64 `json:"seed"`
	// Budget is what the attacker had, which is fewer corrupted than asked if the web has fewer.
	Budget Budget `json:"budget"`
	// Warning says so, as the rings then look weaker than they are.
	Warning string `json:"warning,omitempty"`
	// Honest is how many people the community has once all have arrived.
	Honest int `json:"honest"`
	// Registrations is the flood's, if that scenario ran.
	Registrations *int64 `json:"registrations,omitempty"`
	// Method says what is assumed, scaled or sampled in every scenario.
	Method    []string  `json:"method"`
	Scenarios []Outcome `json:"scenarios"`
}

// Outcome is what came of one scenario.
type Outcome struct {
	Name    string `json:"name"`
	Summary string `json:"summary"`
	// Registrations counts the identities that the attacker put on the chain.
	Registrations int64     `json:"registrations"`
	Findings      []string  `json:"findings"`
	Policies      []Verdict `json:"policies"`
}

// Verdict is how one policy fared.
type Verdict struct {
	Policy string `json:"policy"`
	// Days has days 1, 30 and 365, as far as the run goes, and its last day.
	Days []Count `json:"days"`
	// curve has every day that was judged.
	curve []Count
}

// Count is a policy's decisions at the end of a day.
type Count struct {
	Day            int   `json:"day"`
	Sybils         int64 `json:"sybils"`
	SybilsAdmitted int64 `json:"sybils_admitted"`
	// Honest includes those who have arrived and could not register.
	Honest        int64 `json:"honest"`
	HonestRefused int64 `json:"honest_refused"`
}

// Run gives the same report for the same options.
func Run(ctx context.Context, o Options) (Report, error) {
	if err := o.Check(); err != nil {
		return Report{}, err
	}
	policies, err := compileAll(o.Policies)
	if err != nil {
		return Report{}, err
	}
	settled, err := found(o, func(*town) error { return ctx.Err() })
	if err != nil {
		return Report{}, fmt.Errorf("in the honest community's history: %w", err)
	}
	r := Report{Days: o.Days, Seed: o.Seed, Budget: o.Budget, Honest: len(settled.people), Method: method(o, len(settled.people))}
	open, err := settled.corruptible()
	if err != nil {
		return r, err
	}
	if len(open) < o.Budget.Corrupted {
		r.Budget.Corrupted = len(open)
		r.Warning = fmt.Sprintf("Only %d of the %d members could be corrupted, as the web of trust has no more beside its founders. Low counts of Sybils don't show that a policy is safe.", len(open), o.Budget.Corrupted)
	}
	for _, s := range scenarios {
		if len(o.Scenarios) > 0 && !slices.Contains(o.Scenarios, s.name) {
			continue
		}
		outcome, err := s.run(ctx, settled, o, policies)
		if err != nil {
			return r, err
		}
		if r.Scenarios = append(r.Scenarios, outcome); s.name == "flood" {
			r.Registrations = &outcome.Registrations
		}
	}
	return r, nil
}

func compileAll(texts []string) (policies []*policy.Policy, err error) {
	if len(texts) == 0 {
		for _, named := range policy.Named() {
			texts = append(texts, named.Name)
		}
	}
	for _, text := range texts {
		p, err := policy.Compile(text)
		if err != nil {
			return nil, err
		}
		policies = append(policies, p)
	}
	return policies, nil
}

// run plays a scenario once for each aim, and takes each policy's verdict from the play that aimed at it.
func (s scenario) run(ctx context.Context, settled *town, o Options, policies []*policy.Policy) (Outcome, error) {
	out := Outcome{Name: s.name, Summary: s.summary, Policies: make([]Verdict, len(policies))}
	aims := make([]int64, len(policies))
	for i, p := range policies {
		if s.name == trustRingName {
			var err error
			if aims[i], err = settled.aimAt(p); err != nil {
				return out, err
			}
		}
	}
	for _, aim := range slices.Compact(slices.Sorted(slices.Values(aims))) {
		t, err := settled.fork(o.Seed)
		if err != nil {
			return out, err
		}
		t.aim = aim
		played, err := s.play(ctx, t, o.Days, policies)
		if err != nil {
			return out, fmt.Errorf("on day %d of the scenario %s: %w", t.day, s.name, err)
		}
		out.Registrations, out.Findings = max(out.Registrations, played.Registrations), append(out.Findings, played.Findings...)
		for i, verdict := range played.Policies {
			if aims[i] == aim {
				out.Policies[i] = verdict
			}
		}
	}
	return out, nil
}

func (s scenario) play(ctx context.Context, t *town, days int, policies []*policy.Policy) (Outcome, error) {
	var out Outcome
	for _, p := range policies {
		out.Policies = append(out.Policies, Verdict{Policy: p.String()})
	}
	a, err := s.begin(t)
	if err != nil {
		return out, err
	}
	for t.day < days {
		span := 1
		if t.day >= dailyUntil {
			span = min(longStep, days-t.day)
		}
		if err := ctx.Err(); err != nil {
			return out, err
		}
		if err := t.step(span, a.act); err != nil {
			return out, err
		}
		reported := t.day == 1 || t.day == 30 || t.day == 365 || t.day == days
		if !reported && t.day%plottedEvery(days) != 0 {
			continue
		}
		counts, err := t.judge(policies)
		if err != nil {
			return out, err
		}
		for i, count := range counts {
			v := &out.Policies[i]
			if v.curve = append(v.curve, count); reported {
				v.Days = append(v.Days, count)
			}
		}
	}
	out.Registrations, out.Findings = t.registrations(), a.findings(t)
	return out, nil
}

// plottedEvery spaces the days that are judged only for the plots.
func plottedEvery(days int) int {
	switch {
	case days <= dailyUntil:
		return 1
	case days <= 90:
		return longStep
	}
	return 3 * longStep
}
