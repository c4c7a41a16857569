package score

import (
	"context"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/score/fixed"
)

// weigher looks at the vouches for one subject at a time.
type weigher struct {
	*scorer
	subject uint32
	// neighbourhood and vouchees are the subject's.
	neighbourhood, vouchees, scratch *set
	// returned counts those of an identity's vouches that lie on a cycle.
	returned [][contexts]int32
}

// weigh sets every q, and the flags.
func (s *scorer) weigh(ctx context.Context) error {
	n := len(s.Identities)
	w := &weigher{scorer: s, neighbourhood: newSet(n), vouchees: newSet(n), scratch: newSet(n), returned: make([][contexts]int32, n)}
	if err := s.each(ctx, w.weighFor); err != nil {
		return err
	}
	return s.each(ctx, w.flagReciprocal)
}

func (w *weigher) weighFor(subject uint32) {
	if len(w.received.all(subject)) == 0 {
		return
	}
	w.subject = subject
	w.explore(subject, w.neighbourhood)
	w.vouchees.empty()
	for _, l := range w.given.all(subject) {
		w.vouchees.add(l.other)
	}
	for _, c := range rule.Contexts {
		vouches := w.received.of(subject, c)
		diversity := int64(one)
		for range w.missingClusters(vouches) {
			diversity = fixed.Mul(diversity, one-int64(w.rules.Diversity.OverlapPenalty))
		}
		w.diversity[subject][c] = int32(diversity)
		for _, l := range vouches {
			w.weighVouch(l, c, diversity)
			w.flag(l, c)
		}
	}
}

func (w *weigher) weighVouch(l link, c rule.Context, diversity int64) {
	weight, detections := &w.Weights[l.vouch], &w.rules.Detections
	q := w.faded(one*finer, l.at, w.rules.HalfLives.V)
	weight.Recency = int32(q / finer)
	lower := func(found bool, why Reasons, penalty params.Decimal) {
		if found && penalty > 0 {
			weight.Reasons |= why
			q = fixed.Mul(q, one-int64(penalty))
		}
	}
	lower(true, FewClusters, params.Decimal(one-diversity))
	lower(w.overlaps(l.other), Overlap, w.rules.Diversity.OverlapPenalty)
	lower(w.inCore(l, c), DenseCore, detections.CorePenalty)
	lower(w.onCycle(l.other), Reciprocal, detections.CyclePenalty)
	lower(w.sprayed(l, c), Spraying, detections.BurstPenalty)
	lower(true, Bond, params.Decimal(w.Bonds[l.other]))
	w.q[l.vouch], weight.Q = int32(q), int32(q/finer)
}
