package distance

import (
	"iter"
	"math/bits"
	"slices"
)

// lanes is how many searches a sweep runs at once, one in each bit of a word.
const lanes = 64

func batches(sources []uint32) iter.Seq[[]uint32] { return slices.Chunk(sources, lanes) }

// sweep counts for every identity the sources that reach it.
type sweep struct {
	// reached adds up over the batches. A source reaches itself.
	reached []int
	// n has certified receivers[first[n]:first[n+1]].
	first     []int
	receivers []uint32

	seen, arriving   []uint64
	touched, entered []uint32
	border           []arrival
}

// arrival is the searches that first met an identity in the latest step.
type arrival struct {
	node     uint32
	searches uint64
}

func (g *Graph) newSweep() *sweep {
	size := len(g.nodes)
	s := &sweep{
		reached: make([]int, size), first: make([]int, size+1), receivers: make([]uint32, g.links),
		seen: make([]uint64, size), arriving: make([]uint64, size),
	}
	for n := range g.nodes {
		s.first[n+1] = s.first[n] + int(g.nodes[n].issued)
	}
	free := slices.Clone(s.first)
	for n := range g.nodes {
		for _, issuer := range g.nodes[n].issuers {
			s.receivers[free[issuer]] = uint32(n)
			free[issuer]++
		}
	}
	return s
}

// spread searches from one batch of sources. It touches only what they reach,
// so a large graph with small neighbourhoods stays cheap.
func (s *sweep) spread(batch []uint32, steps int) {
	for lane, n := range batch {
		s.arriving[n] = 1 << lane
	}
	s.entered = append(s.entered, batch...)
	for s.settle(); steps > 0 && len(s.border) > 0; steps-- {
		s.advance()
		s.settle()
	}
	for _, n := range s.touched {
		s.reached[n] += bits.OnesCount64(s.seen[n])
		s.seen[n] = 0
	}
	s.touched = s.touched[:0]
}

func (s *sweep) advance() {
	for _, from := range s.border {
		for _, n := range s.receivers[s.first[from.node]:s.first[from.node+1]] {
			if s.arriving[n] == 0 {
				s.entered = append(s.entered, n)
			}
			s.arriving[n] |= from.searches
		}
	}
}

// settle makes the next border of the arrivals that are news.
func (s *sweep) settle() {
	s.border = s.border[:0]
	for _, n := range s.entered {
		if s.seen[n] == 0 {
			s.touched = append(s.touched, n)
		}
		if fresh := s.arriving[n] &^ s.seen[n]; fresh != 0 {
			s.seen[n] |= fresh
			s.border = append(s.border, arrival{n, fresh})
		}
		s.arriving[n] = 0
	}
	s.entered = s.entered[:0]
}
