package score

// explore fills a set with an identity's 2-hop neighbourhood: itself, its circle
// and their circles.
func (g *graph) explore(i uint32, found *set) {
	found.empty()
	found.add(i)
	for _, near := range g.circle(i) {
		found.add(near)
		for _, far := range g.circle(near) {
			found.add(far)
		}
	}
}

// overlaps reports whether the Jaccard index of a voucher's neighbourhood and
// the subject's is above the threshold.
func (w *weigher) overlaps(voucher uint32) bool {
	w.explore(voucher, w.scratch)
	var shared int64
	for _, i := range w.scratch.members {
		if w.neighbourhood.has(i) {
			shared++
		}
	}
	union := int64(len(w.scratch.members)+len(w.neighbourhood.members)) - shared
	return shared*one > union*int64(w.rules.Diversity.OverlapThreshold)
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
