package score

import "github.com/repute-net/repute/reputation/rule"

// Result holds the scores, and what each vouch was worth.
type Result struct {
	// Scores is indexed by an identity's number, then by context.
	Scores [][len(rule.Contexts)]rule.Score
	// Weights explains Input.Vouches, in the same order.
	Weights []Weight
	// Bonds is the fraction of V that each identity has forfeited by vouching for
	// the convicted.
	Bonds []int32
}

// Weight is what became of one vouch, in millionths.
type Weight struct {
	// Q is Recency, lowered for each of the Reasons.
	Q, Recency int32
	// Gives is min(S_j, max_impact) x Q: the vouch's term under V's root.
	Gives   int32
	Reasons Reasons
}

// Reasons says why a vouch weighs less than its age alone would make it.
type Reasons uint8

// The reasons. The first two make a vouch worth nothing.
const (
	Superseded Reasons = 1 << iota
	NoPersonhood
	Overlap
	FewClusters
	DenseCore
	Reciprocal
	Spraying
	Bond
)

var reasonTexts = [...]string{
	"a newer vouch from the same identity replaces it",
	"the voucher has no proof of personhood now",
	"the voucher moves in nearly the same circles",
	"the vouchers come from too few separate clusters",
	"several identities vouched for the same few within a short time",
	"the vouch is returned, directly or through one other identity",
	"the voucher gave many vouches within a short time and has received few",
	"the voucher vouched for somebody whom a jury then convicted",
}

// Texts puts each reason in words.
func (r Reasons) Texts() []string {
	var texts []string
	for bit, text := range reasonTexts {
		if r&(1<<bit) != 0 {
			texts = append(texts, text)
		}
	}
	return texts
}
