package rule

import "github.com/repute-net/repute/chain/identity"

// One is 1 on the scale of trust, which counts in millionths.
const One = 1_000_000

// Table holds what takes the whole graph to compute. It is fixed for a scoring
// period, and the same on every node.
type Table interface {
	// Height is that of the block whose state it was computed from.
	Height() uint64
	// Trust returns an identity's trust, from 0 to One.
	Trust(identity.Account) int64
	// Distrusted reports whether an identity came out below zero.
	Distrusted(identity.Account) bool
	// Convicted reports whether a jury's verdict of guilty stood against an identity.
	Convicted(identity.Account) bool
	// Score returns an identity's score in a context.
	Score(identity.Account, Context) Score
}
