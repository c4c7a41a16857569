package score

// outerCircles returns the circles of an identity's circle. Finding them all before
// reading any lets the processor wait for several at once.
func (g *graph) outerCircles(i uint32, circles *[reach][]uint32) [][]uint32 {
	near := g.circle(i)
	for k, contact := range near {
		circles[k] = g.circle(contact)
	}
	return circles[:len(near)]
}

// explore fills a set with an identity's 2-hop neighbourhood: itself, its circle
// and their circles.
func (g *graph) explore(i uint32, found *set) {
	found.empty()
	found.add(i)
	for _, near := range g.circle(i) {
		found.add(near)
	}
	var circles [reach][]uint32
	for _, circle := range g.outerCircles(i, &circles) {
		for _, far := range circle {
			found.add(far)
		}
	}
}

// overlaps reports whether the Jaccard index of a voucher's neighbourhood and
// the subject's is above the threshold.
func (w *weigher) overlaps(voucher uint32) bool {
	threshold := int64(w.rules.Diversity.OverlapThreshold)
	if w.sharedAtMost(voucher)*one <= int64(len(w.neighbourhood.members))*threshold {
		return false
	}
	w.explore(voucher, w.scratch)
	var shared int64
	for _, i := range w.scratch.members {
		if w.neighbourhood.has(i) {
			shared++
		}
	}
	union := int64(len(w.scratch.members)+len(w.neighbourhood.members)) - shared
	return shared*one > union*threshold
}

// sharedAtMost counts with repeats, which needs no set and clears most vouches.
func (w *weigher) sharedAtMost(voucher uint32) int64 {
	var circles [reach][]uint32
	shared := uint64(1 + len(w.circle(voucher)))
	for _, circle := range w.outerCircles(voucher, &circles) {
		for _, far := range circle {
			shared += w.neighbourhood.count(far)
		}
	}
	return int64(shared)
}

// missingClusters returns by how many the subject's vouchers fall short of
// min_clusters. Oldest first, a voucher founds a cluster unless it and an earlier
// founder are contacts, or share one besides the subject. Connected components
// would let one hostile voucher merge a victim's clusters.
func (w *weigher) missingClusters(vouches []link) int64 {
	missing, taken := w.rules.Diversity.MinClusters, w.scratch
	taken.empty()
	for _, l := range vouches {
		if missing <= 0 {
			break
		}
		if w.touches(l.other, taken) {
			continue
		}
		missing--
		taken.add(l.other)
		for _, contact := range w.circle(l.other) {
			if contact != w.subject {
				taken.add(contact)
			}
		}
	}
	return missing
}

// touches reports whether an identity, or one of its circle, is in a set.
func (g *graph) touches(i uint32, others *set) bool {
	for _, contact := range g.circle(i) {
		if others.has(contact) {
			return true
		}
	}
	return others.has(i)
}
