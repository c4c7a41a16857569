package score_test

import (
	"math"
	"slices"
	"sort"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/score"
)

// oracle is docs/scores.md in floating point, with maps and linear searches. It
// shares no code with the package.
type oracle struct {
	score.Input
	rules   *params.Ruleset
	counted []score.Vouch
	circle  map[uint32][]uint32
}

type vouches = []score.Vouch

func float[N params.Decimal | int64](millionths N) float64 { return float64(millionths) / 1e6 }

func where(list vouches, keep func(score.Vouch) bool) (kept vouches) {
	for _, v := range list {
		if keep(v) {
			kept = append(kept, v)
		}
	}
	return kept
}

func (o *oracle) days(from, to int64) float64 { return float64(to-from) / float64(o.Day) }

func (o *oracle) decay(at, halfLife int64) float64 {
	return math.Pow(0.5, max(0, o.days(at, o.Now))/float64(halfLife))
}

func (o *oracle) evidence(i uint32, personhood bool, limit params.Decimal) (sum float64) {
	best := map[string]float64{}
	for _, e := range o.Evidence {
		if e.Holder == i && e.Personhood == personhood {
			best[e.Issuer] = max(best[e.Issuer], float(e.Weight))
		}
	}
	for _, weight := range best {
		sum += weight
	}
	return min(sum, float(limit))
}

func (o *oracle) person(i uint32) bool { return o.evidence(i, true, o.rules.Caps.K) > 0 }

func (o *oracle) sorted(list vouches, other func(score.Vouch) uint32) vouches {
	sort.Slice(list, func(a, b int) bool {
		x, y := o.Identities[other(list[a])].Account, o.Identities[other(list[b])].Account
		return list[a].At < list[b].At || list[a].At == list[b].At && string(x[:]) < string(y[:])
	})
	return list
}

func voucher(v score.Vouch) uint32 { return v.From }
func vouchee(v score.Vouch) uint32 { return v.To }

func (o *oracle) to(i uint32, cs ...rule.Context) vouches {
	return o.sorted(where(o.counted, func(v score.Vouch) bool { return v.To == i && slices.Contains(cs, v.Context) }), voucher)
}

func (o *oracle) from(i uint32, cs ...rule.Context) vouches {
	return o.sorted(where(o.counted, func(v score.Vouch) bool { return v.From == i && slices.Contains(cs, v.Context) }), vouchee)
}

func (o *oracle) prepare() {
	latest := map[score.Vouch]int64{}
	for _, v := range where(o.Vouches, func(v score.Vouch) bool { return o.person(v.From) }) {
		pair := score.Vouch{From: v.From, To: v.To, Context: v.Context}
		latest[pair] = max(latest[pair], v.At)
	}
	for v, at := range latest {
		v.At = at
		o.counted = append(o.counted, v)
	}
	o.circle = map[uint32][]uint32{}
	for i := range uint32(len(o.Identities)) {
		for _, v := range slices.Backward(append(o.from(i, rule.Contexts[:]...), o.to(i, rule.Contexts[:]...)...)) {
			if other := v.From + v.To - i; o.person(other) && len(o.circle[i]) < 32 && !slices.Contains(o.circle[i], other) {
				o.circle[i] = append(o.circle[i], other)
			}
		}
	}
}

func (o *oracle) jaccard(a, b uint32) float64 {
	sides := map[uint32]int{}
	for side, i := range []uint32{a, b} {
		sides[i] |= 1 << side
		for _, near := range append([]uint32{i}, o.circle[i]...) {
			for _, far := range o.circle[near] {
				sides[far] |= 1 << side
			}
		}
	}
	both := 0.0
	for _, side := range sides {
		both += float64(side / 3)
	}
	return both / float64(len(sides))
}

func (o *oracle) diversity(i uint32, c rule.Context) float64 {
	var founders []uint32
	for _, v := range o.to(i, c) {
		if !slices.ContainsFunc(founders, func(f uint32) bool {
			return slices.ContainsFunc(append([]uint32{f}, o.circle[f]...), func(x uint32) bool {
				return x != i && (x == v.From || slices.Contains(o.circle[v.From], x))
			})
		}) {
			founders = append(founders, v.From)
		}
	}
	return math.Pow(1-float(o.rules.Diversity.OverlapPenalty), max(0, float64(o.rules.Diversity.MinClusters)-float64(len(founders))))
}

func (o *oracle) bond(j uint32) (lost float64) {
	worst := map[uint32]float64{}
	for _, v := range where(o.Vouches, func(v score.Vouch) bool { return v.From == j }) {
		for _, m := range o.Marks {
			begun := m.At >= v.At || v.First != 0 && m.At >= v.First
			if m.Convicted && m.Who == v.To && begun && o.days(v.At, m.At) <= float64(o.rules.Vouch.BondWindowDays) {
				worst[v.To] = max(worst[v.To], o.decay(m.At, o.rules.HalfLives.R))
			}
		}
	}
	for _, left := range worst {
		lost += left * float(o.rules.Vouch.BondDecay)
	}
	return min(lost, 1)
}

func (o *oracle) q(v score.Vouch) float64 {
	d := o.rules.Detections
	sudden := func(list vouches) vouches {
		return where(list, func(u score.Vouch) bool { return math.Abs(o.days(u.At, v.At)) <= float64(d.WindowDays) })
	}
	first := func(list vouches) vouches { return list[:min(32, len(list))] }
	burst, core := sudden(o.from(v.From, v.Context)), int64(1)
	for _, fellow := range first(sudden(o.to(v.To, v.Context))) {
		common := where(first(sudden(o.from(fellow.From, v.Context))), func(u score.Vouch) bool {
			return slices.ContainsFunc(first(burst), func(own score.Vouch) bool { return own.To == u.To })
		})
		if fellow.From != v.From && int64(len(common)) >= d.CoreMinSize {
			core++
		}
	}
	back := []uint32{v.From}
	for _, c := range rule.Contexts {
		list := o.to(v.From, c)
		for _, u := range list[max(0, len(list)-32):] {
			back = append(back, u.From)
		}
	}
	q := o.decay(v.At, o.rules.HalfLives.V) * o.diversity(v.To, v.Context) * (1 - o.bond(v.From))
	if o.jaccard(v.From, v.To) > float(o.rules.Diversity.OverlapThreshold) {
		q *= 1 - float(o.rules.Diversity.OverlapPenalty)
	}
	if core >= d.CoreMinSize {
		q *= 1 - float(d.CorePenalty)
	}
	if slices.ContainsFunc(o.counted, func(u score.Vouch) bool { return u.From == v.To && slices.Contains(back, u.To) }) {
		q *= 1 - float(d.CyclePenalty)
	}
	if int64(len(burst)) >= d.BurstMinOut && int64(len(o.to(v.From, v.Context))) <= d.BurstMaxIn {
		q *= 1 - float(d.BurstPenalty)
	}
	return q
}

// base is the score without V, and may be below zero.
func (o *oracle) base(i uint32, c rule.Context) (r float64) {
	for _, m := range o.Marks {
		if apart := m.Context != c && m.Context != rule.General && c != rule.General; m.Who == i && !apart {
			r += float(m.Severity) * o.decay(m.At, o.rules.HalfLives.R)
		}
	}
	w, caps, who := o.rules.Weights, o.rules.Caps, o.Identities[i]
	t := float(caps.T) * min(1, o.days(who.Since, o.Now)/float64(o.rules.HalfLives.T)) * o.decay(max(who.Since, who.Active), o.rules.HalfLives.T)
	return float(w.Alpha)*o.evidence(i, true, caps.K) + float(w.Beta)*o.evidence(i, false, caps.A) - float(w.Delta)*min(r, float(caps.R)) + float(w.Tau)*t
}

// scores returns a context's, from 0 to 1. It iterates in place, and far longer
// than the package does.
func (o *oracle) scores(c rule.Context) []float64 {
	s := make([]float64, len(o.Identities))
	var updates []func()
	for i := range uint32(len(s)) {
		q := map[uint32]float64{}
		for _, v := range o.to(i, c) {
			q[v.From] = o.q(v)
		}
		base, ceiling, kept := o.base(i, c), float(o.rules.Caps.V)*o.diversity(i, c), 1-o.bond(i)
		updates = append(updates, func() {
			sum := 0.0
			for j := range q {
				sum += min(s[j], float(o.rules.Vouch.MaxImpact)) * q[j]
			}
			s[i] = max(0, base+float(o.rules.Weights.Gamma)*min(math.Sqrt(sum), ceiling)*kept)
		})
	}
	for round := range 200 * len(updates) {
		updates[round%len(updates)]()
	}
	return s
}
