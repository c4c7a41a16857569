package hunter

import (
	"cmp"
	"slices"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
)

// RevealDepth is how many blocks must follow the one that closed enrollment
// before the wallet shows the secret. A reorganization that reopened enrollment
// would hand the deposits to anyone who had seen it.
const RevealDepth = 6

// EnrollmentEnd returns the Unix milliseconds from which a block closes enrollment.
func EnrollmentEnd(v *rule.View, p pool.Proof) int64 {
	return p.StartedAt + v.Params.ProofEnrollSeconds*1000
}

// CheckReveal refuses while showing a proof's secret could cost the deposits.
// It believes only confirmed blocks, and never the clock.
func CheckReveal(n *node.Node, id rule.Hex32) error {
	if !n.Ready() || !n.InTouch() {
		return refusal.New(TooEarly, "this node is behind or cut off, so it can't tell that enrollment is over; try again once it has caught up")
	}
	var p pool.Proof
	var end int64
	err := n.View(func(v *rule.View) (err error) {
		p, err = pool.ProofOf(v, id)
		end = EnrollmentEnd(v, p)
		return err
	})
	switch {
	case err != nil || p.Secret != rule.Hex32{} || p.Stage.Ended():
		return err // nothing is left to protect
	case p.Stage == pool.Enrolling:
		return refusal.New(TooEarly, "enrollment is open, and anyone who saw the secret now could take all deposits; claim once the proof is revealing")
	}
	chain := n.Chain().View()
	defer chain.Close()
	head := chain.Head().Header.Height
	deep, err := chain.TipAt(head - min(head, RevealDepth))
	if err == nil && deep.Header.Time < end {
		return refusal.New(TooEarly, "enrollment ended fewer than %d blocks ago, and a reorganization could reopen it and let anyone take the deposits; try again shortly", RevealDepth)
	}
	return err
}

// Claimant returns the participant whose claim an identity can use: itself, or
// else one that it is linked to.
func Claimant(v *rule.View, p pool.Proof, own identity.Account, secret rule.Hex32) (identity.Account, error) {
	links, err := pool.LinksOf(v, own)
	if err != nil {
		return own, err
	}
	var obstacle error
	for _, a := range slices.Concat([]identity.Account{own}, links.With) {
		entry, found, err := pool.ParticipantOf(v, p.ID, a)
		switch {
		case err != nil:
			return a, err
		case !found:
		case !valid(entry, secret):
			obstacle = cmp.Or[error](obstacle, refusal.New(pool.NotParticipant, "%s enrolled with a wrong hash, so it has no claim", a.Words()))
		case entry.Claim > 0:
			obstacle = cmp.Or[error](obstacle, refusal.New(pool.AlreadyClaimed, "%s has used its one claim on this proof", a.Words()))
		default:
			return a, nil
		}
	}
	return own, cmp.Or[error](obstacle, refusal.New(pool.NotParticipant, "neither %s nor an identity linked to it takes part in this proof", own.Words()))
}

func valid(entry pool.Participant, secret rule.Hex32) bool {
	return entry.Initiated || entry.Hash == pool.EnrollmentHash(entry.Identifier, secret)
}
