package distance

import "slices"

// Graph holds identities, numbered from 0, and their certifications. The zero
// value is empty. Queries may run at the same time, but not during an edit.
type Graph struct {
	nodes          []node
	members, links int
	// These spare an evaluation a pass over all the members.
	byIssued, byBoth tally
}

type node struct {
	issuers []uint32 // sorted
	issued  uint32
	member  bool
	joined  int64
}

// degree is what must meet the requirement.
func (n *node) degree(older bool) int {
	if older {
		return int(n.issued)
	}
	return min(int(n.issued), len(n.issuers))
}

// tally counts the members of each degree.
type tally []int

func (t *tally) add(degree, change int) {
	for len(*t) <= degree {
		*t = append(*t, 0)
	}
	(*t)[degree] += change
}

// count enters a member in the tallies (1), or takes it out (-1).
func (g *Graph) count(n uint32, change int) {
	if node := &g.nodes[n]; node.member {
		g.members += change
		g.byIssued.add(node.degree(true), change)
		g.byBoth.add(node.degree(false), change)
	}
}

// AddNode adds an identity that is not a member, and returns its number.
func (g *Graph) AddNode() uint32 {
	g.nodes = append(g.nodes, node{})
	return uint32(len(g.nodes) - 1)
}

// SetMember says whether n is a member. Its certifications stay either way.
func (g *Graph) SetMember(n uint32, member bool) {
	g.count(n, -1)
	g.nodes[n].member = member
	g.count(n, 1)
}

// Link adds a certification, unless it exists or is from an identity to itself.
func (g *Graph) Link(issuer, receiver uint32) { g.setLink(issuer, receiver, true) }

// Unlink removes a certification, if it exists.
func (g *Graph) Unlink(issuer, receiver uint32) { g.setLink(issuer, receiver, false) }

func (g *Graph) setLink(issuer, receiver uint32, wanted bool) {
	from, to := &g.nodes[issuer], &g.nodes[receiver]
	at, exists := slices.BinarySearch(to.issuers, issuer)
	if exists == wanted || issuer == receiver {
		return
	}
	g.count(issuer, -1)
	g.count(receiver, -1)
	if wanted {
		to.issuers = slices.Insert(to.issuers, at, issuer)
		from.issued++
		g.links++
	} else {
		to.issuers = slices.Delete(to.issuers, at, at+1)
		from.issued--
		g.links--
	}
	g.count(issuer, 1)
	g.count(receiver, 1)
}

// Members returns the number of members.
func (g *Graph) Members() int { return g.members }

// Sentries returns the number of all sentries.
func (g *Graph) Sentries(r Rule) int {
	counts, total := g.byBoth, 0
	if r.Older {
		counts = g.byIssued
	}
	for degree := r.Requirement(g.members); degree < len(counts); degree++ {
		total += counts[degree]
	}
	return total
}

func (g *Graph) sentryTest(r Rule) func(uint32) bool {
	y := r.Requirement(g.members)
	return func(n uint32) bool { return g.nodes[n].member && g.nodes[n].degree(r.Older) >= y }
}
