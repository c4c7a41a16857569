package finality

import (
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
)

// Trusted is how far a verifier has followed the committees. Its methods
// return a new value, so a failure changes nothing.
type Trusted struct {
	Network   params.ID
	Committee Committee
	// Root is the final checkpoint from which Committee starts, in epoch 0.
	// The founders' has height 0.
	Root Checkpoint
	// Previous signed Root, which stays the newest final checkpoint for a while.
	Previous Committee
}

// Trust starts from the genesis, with the founders' keys known so far.
func Trust(g *params.Genesis, bindings []Binding) (Trusted, error) {
	founders := Founders(g)
	root := Checkpoint{Block: g.ID(), Time: g.Time, Next: founders.Hash()}
	return Trusted{Network: g.ID(), Committee: founders, Root: root}.bind(g, bindings)
}

// bind learns founders' keys. After the first hand-over it does nothing.
func (t Trusted) bind(g *params.Genesis, bindings []Binding) (Trusted, error) {
	if t.Network != g.ID() {
		return Trusted{}, refusal.New(WrongCommittee, "the trusted committee is of another network than this genesis")
	}
	var err error
	if t.Committee.Number == 0 {
		if t.Committee, err = t.Committee.bind(g, bindings); err != nil {
			return Trusted{}, err
		}
	}
	return t, nil
}

// Advance follows one hand-over.
func (t Trusted) Advance(h Handover) (Trusted, error) {
	if err := h.verify(t.Network, t.Committee); err != nil {
		return Trusted{}, err
	}
	// The block may be final in several epochs, and all members need one root.
	return Trusted{t.Network, h.Next, h.Final.Checkpoint.at(0), t.Committee}, nil
}

// check verifies a final checkpoint of the committee, or the one that began
// its term. The caller must still judge the checkpoint's age.
func (t Trusted) check(f Final) error {
	if t.Committee.Number > 0 && f.Checkpoint.at(0) == t.Root {
		return f.Verify(t.Network, t.Previous)
	}
	return f.Verify(t.Network, t.Committee)
}

// Follow applies a trail's bindings and the hand-overs that are new, and
// checks its final checkpoint.
func (t Trusted) Follow(g *params.Genesis, trail Trail) (Trusted, error) {
	t, err := t.bind(g, trail.Bindings)
	if err != nil {
		return Trusted{}, err
	}
	known := t.Committee.Number
	for _, h := range trail.Handovers {
		if h.Next.Number <= known {
			continue
		}
		if t, err = t.Advance(h); err != nil {
			return Trusted{}, err
		}
	}
	if err := t.check(trail.Final); err != nil {
		return Trusted{}, err
	}
	return t, nil
}

// Trail leads from the genesis, or from a known committee, to a final checkpoint.
type Trail struct {
	Bindings  []Binding
	Handovers []Handover
	Final     Final
}

// Verify checks the whole trail, and returns the committee at its end.
func (t Trail) Verify(g *params.Genesis) (Trusted, error) {
	start, err := Trust(g, nil)
	if err != nil {
		return Trusted{}, err
	}
	return start.Follow(g, t)
}
