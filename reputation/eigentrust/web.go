package eigentrust

import (
	"context"
	"math/bits"
)

// whole bounds the sum of all standings, which leaves an int64 room to spare.
const whole = 1 << 60

// totalTolerance keeps the iteration going while much is in flight, however
// thinly a crowd spreads it.
const totalTolerance = 1000

// web is a graph arranged for iteration.
type web struct {
	settings Settings
	trusted  []bool
	// seed is the pre-trust of each trusted identity.
	seed  int64
	links []link
	// spent is the weight of all the ratings that each identity gave. Praise and
	// blame share this one budget, so nobody hands out more than it has.
	spent []int64
}

func newWeb(g Graph, s Settings) *web {
	w := &web{settings: s, trusted: make([]bool, g.Size)}
	var count int64
	for _, id := range g.Trusted {
		if !w.trusted[id] {
			w.trusted[id] = true
			count++
		}
	}
	w.seed = mulDiv(whole, s.PreTrust, One*count)
	w.links, w.spent = arrange(g, s)
	return w
}

// settle returns each identity's standing: its pre-trust, plus the praise and
// minus the blame of raters whose own standing is positive. It stops when a
// step changes none by more than tolerance, and all together by no more than
// totalTolerance times that.
//
// What a rater does not pass on is dropped. The EigenTrust paper returns it to
// the trusted, which gives the same vector times a constant; but that constant
// depends on everyone, so anyone could move the scale.
//
// A step reads only the step before, and integer sums are exact, so neither
// order nor numbering can matter.
func (w *web) settle(ctx context.Context, tolerance int64) ([]int64, error) {
	return w.iterate(ctx, w.settings.Steps, tolerance, nil)
}

// shorten lowers each settled standing to what arrives within the reach. Who is
// distrusted stays as settled, and they are silent from the first step: blame
// may take longer to reach a rater than praise does.
func (w *web) shorten(ctx context.Context, settled []int64) error {
	// The first step only hands the trusted their seed.
	near, err := w.iterate(ctx, w.settings.Reach+1, 0, settled)
	for i, amount := range near {
		settled[i] = min(settled[i], max(amount, 0))
	}
	return err
}

// iterate takes up to some steps. If settled is given, only those with a positive standing in it rate.
func (w *web) iterate(ctx context.Context, steps int, tolerance int64, settled []int64) ([]int64, error) {
	standing, before := make([]int64, len(w.spent)), make([]int64, len(w.spent))
	perPoint := make([]int64, 2*len(w.spent))
	praise, blame := perPoint[:len(standing)], perPoint[len(standing):]
	fullVoice := mulDiv(w.unit(), w.settings.FullVoice, One)
	for range steps {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		standing, before = before, standing
		if largest, total := w.gather(standing, before, perPoint); largest <= tolerance && total/totalTolerance <= tolerance {
			break
		}
		for i, amount := range standing {
			if amount <= 0 || w.spent[i] == 0 || settled != nil && settled[i] <= 0 {
				praise[i], blame[i] = 0, 0
				continue
			}
			praise[i] = mulDiv(amount, One-w.settings.PreTrust, One*w.divisor(i))
			if blame[i] = -praise[i]; amount < fullVoice {
				blame[i] = -mulDiv(praise[i], amount, fullVoice)
			}
		}
	}
	return standing, nil
}

// gather sets standing from what one point of each voice carries, and returns
// the largest and the total change from before.
func (w *web) gather(standing, before, perPoint []int64) (largest, total int64) {
	clear(standing)
	for _, l := range w.links {
		standing[l.to] += perPoint[l.voice()] * l.weight()
	}
	for i, amount := range standing {
		if w.trusted[i] {
			// Blame can't touch pre-trust, or one betrayal could silence the root.
			amount = w.seed + max(amount, 0)
			standing[i] = amount
		}
		change := max(amount-before[i], before[i]-amount)
		largest, total = max(largest, change), total+change
	}
	return largest, total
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
