package score

import "github.com/repute-net/repute/reputation/rule"

// within returns the links of a list that are close in time to a vouch. The
// window lies around the vouch and not around now, or a ring could wait it out.
func (w *weigher) within(list []link, vouch link) []link {
	return around(list, vouch.at, w.rules.Detections.WindowDays*w.Day)
}

// inCore reports whether a vouch is part of a sudden dense core: counting its
// own voucher, core_min_size of the subject's vouchers each vouched for as many
// of that voucher's subjects, all within the window.
func (w *weigher) inCore(vouch link, c rule.Context) bool {
	size := int(w.rules.Detections.CoreMinSize)
	fellows := oldest(w.within(w.received.of(w.subject, c), vouch))
	if len(fellows) < size {
		return false
	}
	subjects := w.scratch
	subjects.empty()
	for _, l := range oldest(w.within(w.given.of(vouch.other, c), vouch)) {
		subjects.add(l.other)
	}
	if len(subjects.members) < size {
		return false
	}
	vouchers := 1
	for _, fellow := range fellows {
		if fellow.other == vouch.other {
			continue
		}
		shared := 0
		for _, l := range oldest(w.within(w.given.of(fellow.other, c), vouch)) {
			if subjects.has(l.other) {
				shared++
			}
		}
		if shared >= size {
			vouchers++
		}
		if vouchers == size {
			return true
		}
	}
	return false
}

// onCycle reports whether the subject vouches for its voucher, directly or
// through one other identity. Any context will do, so that a ring can't hide by
// paying back in another.
func (w *weigher) onCycle(voucher uint32) bool {
	if w.vouchees.has(voucher) {
		return true
	}
	for _, c := range rule.Contexts {
		for _, l := range newest(w.received.of(voucher, c)) {
			if w.vouchees.has(l.other) {
				return true
			}
		}
	}
	return false
}

// sprayed reports whether a vouch is one of a burst from an identity for which
// hardly anybody vouches.
func (w *weigher) sprayed(vouch link, c rule.Context) bool {
	d := &w.rules.Detections
	return int64(len(w.received.of(vouch.other, c))) <= d.BurstMaxIn &&
		int64(len(w.within(w.given.of(vouch.other, c), vouch))) >= d.BurstMinOut
}

// flag implicates a voucher, until the vouch is a half-life old. A subject is
// never flagged, since it can't refuse a vouch.
func (w *weigher) flag(vouch link, c rule.Context) {
	if w.Now-vouch.at > w.rules.HalfLives.V*w.Day {
		return
	}
	reasons := w.Weights[vouch.vouch].Reasons
	if reasons&DenseCore != 0 {
		w.Scores[vouch.other][c].Flags |= rule.DenseCore
	}
	if reasons&Spraying != 0 {
		w.Scores[vouch.other][c].Flags |= rule.Spraying
	}
	if reasons&Reciprocal != 0 {
		w.returned[vouch.other][c]++
	}
}

// flagReciprocal implicates an identity if most of its recent vouches come back.
// Honest friends return a few.
func (w *weigher) flagReciprocal(i uint32) {
	for _, c := range rule.Contexts {
		recent := around(w.given.of(i, c), w.Now, w.rules.HalfLives.V*w.Day)
		if 2*int(w.returned[i][c]) > len(recent) {
			w.Scores[i][c].Flags |= rule.Reciprocal
		}
	}
}
