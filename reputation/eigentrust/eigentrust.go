// Package eigentrust ranks identities by the trust that flows to them from a
// trusted few, along signed ratings. It uses only integers, so every machine
// gets the same result, whatever the order of the ratings or the numbering of
// the identities.
package eigentrust

import (
	"context"
	"fmt"
)

const (
	// One is full trust: values on the 0..1 scale are millionths.
	One = 1_000_000
	// MaxRating is the strongest praise, and its negative the strongest blame.
	MaxRating = 10
	// MaxReach is the longest Reach short of none.
	MaxReach = 100
	// MaxSize is the most identities that a graph may have.
	MaxSize = 1 << (31 - weightBits)

	maxDistrust = 12 // so that a weighted rating fits in weightBits
	maxSteps    = 10_000
)

// Rating is what one identity thinks of another, from -10 to 10. A rating of
// 0, or of oneself, counts for nothing.
type Rating struct {
	From, To uint32
	Value    int8
}

// Graph holds identities numbered from 0 to Size-1, with at most one rating
// from each to each other.
type Graph struct {
	Size    int
	Trusted []uint32
	Ratings []Rating
}

// Settings are the constants of the method. Start from Standard.
type Settings struct {
	// PreTrust is the part of its trust, in millionths, that a rater does not
	// pass on.
	PreTrust int64
	// FullWeight is the least that a rater's trust is divided by, so that a
	// lone +1 does not carry as much as a lone +10. At 0 it does.
	FullWeight int64
	// Distrust is how many points of praise one point of blame weighs. At 0,
	// negative ratings are ignored.
	Distrust int64
	// FullVoice is the trust, in millionths, below which a rater's blame fades
	// in proportion. Splitting trust among many then loses the power to smear.
	FullVoice int64
	// Steps bounds the passes over the ratings.
	Steps int
	// Reach is how many ratings in a row carry trust, or 0 for any number. A
	// ring that hands its trust round and round multiplies it only that often.
	Reach int
}

// Standard returns the settings of `repute trust rank`. Networks add a Reach.
func Standard() Settings {
	return Settings{PreTrust: One / 10, FullWeight: MaxRating, Distrust: 2, FullVoice: One / 100, Steps: 200}
}

// Result has an entry for each identity.
type Result struct {
	// Trust runs from 0 to One. Only the trusted have One.
	Trust []uint32
	// Distrusted marks those who came out negative. Their trust is 0, and their
	// ratings counted for nothing.
	Distrusted []bool
}

// Rank computes everyone's trust. With nobody trusted, all of it is 0. It
// fails only on a graph or settings out of range, or when ctx ends.
func Rank(ctx context.Context, g Graph, s Settings) (Result, error) {
	if err := s.validate(); err != nil {
		return Result{}, err
	}
	if err := g.validate(); err != nil {
		return Result{}, err
	}
	result := Result{Trust: make([]uint32, g.Size), Distrusted: make([]bool, g.Size)}
	if len(g.Trusted) == 0 {
		return result, nil
	}
	w := newWeb(g, s)
	unit := w.unit()
	standing, err := w.settle(ctx, unit/(10*One))
	if err == nil && s.Reach > 0 {
		err = w.shorten(ctx, standing)
	}
	if err != nil {
		return Result{}, err
	}
	for i, amount := range standing {
		switch {
		case w.trusted[i]:
			result.Trust[i] = One
		case amount > 0:
			result.Trust[i] = scale(amount, unit)
		default:
			// Less than a millionth is what the last step left unsettled.
			result.Distrusted[i] = -amount > unit/One
		}
	}
	return result, nil
}

func (s Settings) validate() error {
	switch {
	case s.PreTrust < 1 || s.PreTrust > One:
		return fmt.Errorf("the pre-trust weight is %d millionths; it must be from 1 to %d", s.PreTrust, One)
	case s.FullWeight < 0 || s.FullWeight > One:
		return fmt.Errorf("the full weight is %d; it must be from 0 to %d", s.FullWeight, One)
	case s.Distrust < 0 || s.Distrust > maxDistrust:
		return fmt.Errorf("the weight of distrust is %d; it must be from 0 to %d", s.Distrust, maxDistrust)
	case s.FullVoice < 0 || s.FullVoice > One:
		return fmt.Errorf("the trust for a full voice is %d millionths; it must be from 0 to %d", s.FullVoice, One)
	case s.Steps < 1 || s.Steps > maxSteps:
		return fmt.Errorf("the number of steps is %d; it must be from 1 to %d", s.Steps, maxSteps)
	case s.Reach < 0 || s.Reach > MaxReach:
		return fmt.Errorf("the reach is %d; it must be from 0 to %d", s.Reach, MaxReach)
	}
	return nil
}

func (g Graph) validate() error {
	if g.Size < 0 || g.Size > MaxSize {
		return fmt.Errorf("the graph has %d identities; the limit is %d", g.Size, MaxSize)
	}
	size := uint32(g.Size)
	for _, id := range g.Trusted {
		if id >= size {
			return fmt.Errorf("trusted identity %d is not among the graph's %d", id, size)
		}
	}
	for _, r := range g.Ratings {
		if r.From >= size || r.To >= size {
			return fmt.Errorf("the rating from %d to %d names an identity that is not among the graph's %d", r.From, r.To, size)
		}
		if r.Value < -MaxRating || r.Value > MaxRating {
			return fmt.Errorf("the rating from %d to %d is %d; it must be from -%d to %[4]d", r.From, r.To, r.Value, MaxRating)
		}
	}
	return nil
}
