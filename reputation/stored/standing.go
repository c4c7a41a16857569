package stored

// Standing is an identity's cell in the scores' tree, under its account. The
// tree leaves out an identity whose standing is the zero value.
type Standing struct {
	// Trust is in millionths.
	Trust                 int64
	Distrusted, Convicted bool
	// Scores is indexed by Context.
	Scores [len(Contexts)]Score
	// Expired counts the certifications that its record in the web of trust still
	// includes, though they have run out.
	Expired int64
}

const (
	flagDistrusted = 1 << iota
	flagConvicted
)

// Encode returns the cell.
func (s *Standing) Encode() []byte {
	var flags uint64
	if s.Distrusted {
		flags |= flagDistrusted
	}
	if s.Convicted {
		flags |= flagConvicted
	}
	out := appendNumbers(make([]byte, 0, 64), flags, uint64(s.Trust))
	for _, c := range s.Scores {
		out = appendNumbers(out, uint64(c.Value), uint64(c.K), uint64(c.A), uint64(c.V), uint64(c.R), uint64(c.T), uint64(c.Flags))
	}
	if s.Expired != 0 {
		out = appendNumbers(out, uint64(s.Expired))
	}
	return out
}

// DecodeStanding reads what Encode wrote.
func DecodeStanding(raw []byte) (Standing, error) {
	in := fields{rest: raw}
	flags := in.number()
	s := Standing{Trust: in.signed(), Distrusted: flags&flagDistrusted != 0, Convicted: flags&flagConvicted != 0}
	for i := range s.Scores {
		s.Scores[i] = Score{Value: in.signed(), K: in.signed(), A: in.signed(), V: in.signed(), R: in.signed(), T: in.signed(), Flags: Flags(in.number())}
	}
	if len(in.rest) > 0 {
		s.Expired = in.signed()
	}
	return s, in.end()
}
