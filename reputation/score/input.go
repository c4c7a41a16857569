package score

import (
	"fmt"
	"math"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// Input is all that scores depend on. An identity's number is its place in
// Identities, times are Unix milliseconds, and fractions are millionths. Neither
// the numbering nor the order of any list affects a score.
type Input struct {
	Now int64
	// Day is the length of the ruleset's day, in milliseconds.
	Day        int64
	Identities []Identity
	Evidence   []Evidence
	Vouches    []Vouch
	Marks      []Mark
}

// Identity is one who gets a score.
type Identity struct {
	// Account orders vouches that were made at the same time. No two are equal.
	Account identity.Account
	// Since is when it registered, and Active when it last did something.
	Since, Active int64
}

// Evidence is a membership or a credential.
type Evidence struct {
	Holder uint32
	// Personhood evidence feeds K, and the rest A.
	Personhood bool
	// Issuer is any name for the source: of a holder's evidence from one issuer,
	// only the heaviest counts towards each factor.
	Issuer string
	Weight int64
}

// Vouch is one identity's word for another. Of several for one pair and context
// the newest counts, but all of them carry a bond.
type Vouch struct {
	From, To uint32
	Context  rule.Context
	At       int64
	// First, if not 0, is the time of the earliest vouch that this one renews.
	// The bond runs from then, so that renewing after a verdict doesn't shed it.
	First int64
}

// Mark is a verdict against an identity.
type Mark struct {
	Who     uint32
	Context rule.Context
	// Convicted marks cost the identity's vouchers their bond.
	Convicted bool
	At        int64
	Severity  int64
}

func (in *Input) check() error {
	if in.Day <= 0 {
		return fmt.Errorf("a day must last at least 1 ms, not %d", in.Day)
	}
	if max(len(in.Identities), 2*len(in.Vouches)) > math.MaxInt32 {
		return fmt.Errorf("%d identities with %d vouches are too many to score", len(in.Identities), len(in.Vouches))
	}
	n := uint32(len(in.Identities))
	for i, e := range in.Evidence {
		if e.Holder >= n || e.Weight < 0 {
			return fmt.Errorf("evidence %d needs a holder below %d and a weight of 0 or more: %+v", i, n, e)
		}
	}
	for i, v := range in.Vouches {
		if v.From >= n || v.To >= n || v.From == v.To || int(v.Context) >= len(rule.Contexts) {
			return fmt.Errorf("vouch %d needs two different identities below %d and a known context", i, n)
		}
	}
	for i, m := range in.Marks {
		if m.Who >= n || m.Severity < 0 || int(m.Context) >= len(rule.Contexts) {
			return fmt.Errorf("mark %d needs an identity below %d, a severity of 0 or more and a known context", i, n)
		}
	}
	return nil
}
