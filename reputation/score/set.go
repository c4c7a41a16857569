package score

// set holds identities' numbers. Emptying it costs only as much as it holds,
// and the bits of a million identities fit the processor's cache.
type set struct {
	bits    []uint64
	members []uint32
}

func newSet(identities int) *set { return &set{bits: make([]uint64, identities/64+1)} }

// count is 1 for a member, and otherwise 0.
func (s *set) count(i uint32) uint64 { return s.bits[i/64] >> (i % 64) & 1 }

func (s *set) has(i uint32) bool { return s.count(i) != 0 }

// add reports whether i is new.
func (s *set) add(i uint32) bool {
	if s.has(i) {
		return false
	}
	s.bits[i/64] |= 1 << (i % 64)
	s.members = append(s.members, i)
	return true
}

func (s *set) empty() {
	for _, i := range s.members {
		s.bits[i/64] = 0
	}
	s.members = s.members[:0]
}
