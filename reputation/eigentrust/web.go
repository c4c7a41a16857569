package eigentrust

import (
	"context"
	"math/bits"
)

const (
	// whole bounds the sum of all standings, which leaves an int64 room to spare.
	whole = 1 << 60
	// weightBits is the part of a link that holds the weight.
	weightBits = 8
)

// link is a received rating: the rater above a signed weight. Each step reads
// every link, so their size sets the speed.
type link uint32

func (l link) rater() uint32 { return uint32(l >> weightBits) }
func (l link) weight() int64 { return int64(int8(l)) }

// web is a graph arranged for iteration.
type web struct {
	settings Settings
	trusted  []bool
	// seed is the pre-trust of each trusted identity.
	seed int64
	// Identity i received links[first[i]:first[i+1]].
	links []link
	first []int
	// spent is the weight of all the ratings that each identity gave. Praise and
	// blame share this one budget, which is what makes the iteration converge.
	spent []int64
}

func newWeb(g Graph, s Settings) *web {
	w := &web{settings: s, trusted: make([]bool, g.Size), first: make([]int, g.Size+1), spent: make([]int64, g.Size)}
	var count int64
	for _, id := range g.Trusted {
		if !w.trusted[id] {
			w.trusted[id] = true
			count++
		}
	}
	w.seed = mulDiv(whole, s.PreTrust, One*count)
	for _, r := range g.Ratings {
		if weight := s.weigh(r); weight != 0 {
			w.first[r.To]++
			w.spent[r.From] += max(weight, -weight)
		}
	}
	// Each entry first marks the end of its links, and filling moves it to their start.
	for i := range g.Size {
		w.first[i+1] += w.first[i]
	}
	w.links = make([]link, w.first[g.Size])
	for _, r := range g.Ratings {
		if weight := s.weigh(r); weight != 0 {
			w.first[r.To]--
			w.links[w.first[r.To]] = link(r.From)<<weightBits | link(uint8(weight))
		}
	}
	return w
}

func (s Settings) weigh(r Rating) int64 {
	switch {
	case r.From == r.To:
		return 0
	case r.Value < 0:
		return int64(r.Value) * s.Distrust
	}
	return int64(r.Value)
}

// settle returns each identity's standing: its pre-trust, plus the praise and
// minus the blame of raters whose own standing is positive. It stops when a
// step changes all standings together by no more than tolerance.
//
// What a rater does not pass on is dropped. The EigenTrust paper returns it to
// the trusted, which gives the same vector times a constant; but that constant
// depends on everyone, so anyone could move the scale.
//
// A step reads only the step before, and integer sums are exact, so neither
// order nor numbering can matter.
func (w *web) settle(ctx context.Context, tolerance int64) ([]int64, error) {
	standing := make([]int64, len(w.spent))
	perPoint := make([]int64, len(w.spent))
	for range w.settings.Steps {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if w.gather(standing, perPoint) <= tolerance {
			break
		}
		for i, amount := range standing {
			perPoint[i] = 0
			if amount > 0 && w.spent[i] > 0 {
				perPoint[i] = mulDiv(amount, One-w.settings.PreTrust, One*w.divisor(i))
			}
		}
	}
	return standing, nil
}

// gather sets standing from what one point of each rater's ratings carries,
// and returns the total change.
func (w *web) gather(standing, perPoint []int64) (change int64) {
	for i, before := range standing {
		amount := received(w.links[w.first[i]:w.first[i+1]], perPoint)
		if w.trusted[i] {
			// Blame can't touch pre-trust, or one betrayal could silence the root.
			amount = w.seed + max(amount, 0)
		}
		standing[i] = amount
		change += max(amount-before, before-amount)
	}
	return change
}

func received(links []link, perPoint []int64) (sum int64) {
	for _, l := range links {
		sum += perPoint[l.rater()] * l.weight()
	}
	return sum
}

// divisor is the number of points among which a rater's standing is shared.
func (w *web) divisor(rater int) int64 { return max(w.spent[rater], w.settings.FullWeight) }

// mulDiv returns a*b/c rounded down, for values that are not negative and a
// result that fits.
func mulDiv(a, b, c int64) int64 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	quotient, _ := bits.Div64(high, low, uint64(c))
	return int64(quotient)
}
