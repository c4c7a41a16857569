package attack

import (
	"crypto/sha256"
	"math"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/sponsor"
	"github.com/repute-net/repute/reputation/wot"
	"github.com/repute-net/repute/testnet/rulesim"
)

// nextSybil returns a Sybil that is neither on the chain nor in t.sybils yet.
func (t *town) nextSybil(weight int64) *actor {
	return &actor{key: rulesim.Key(maxHonest + len(t.sybils)), weight: weight}
}

// store registers a Sybil whose work is accounted for, and has it judged from now on.
func (t *town) store(weight int64) (*actor, error) {
	s := t.nextSybil(weight)
	t.sybils = append(t.sybils, s)
	return s, t.Register(s.key)
}

// enlist registers one Sybil by work, or returns nil if the attacker has not
// done enough. It is for numbers too small to raise the price.
func (t *town) enlist() (*actor, error) {
	cost := math.Ldexp(1, t.price)
	if t.hashes < cost {
		return nil, nil
	}
	t.hashes -= cost
	return t.store(1)
}

// enlistMany registers up to n Sybils, as far as the attacker's work goes.
func (t *town) enlistMany(n int) (made []*actor, err error) {
	for range n {
		s, err := t.enlist()
		if s == nil || err != nil {
			return made, err
		}
		made = append(made, s)
	}
	return made, nil
}

// invite brings in a key by invitation, and reports whether the rules let it.
func (t *town) invite(by, newcomer *identity.PrivateKey) (bool, error) {
	secret := sha256.Sum256([]byte(by.Public().String() + newcomer.Public().String()))
	code := sponsor.Code(secret[:len(sponsor.Code{})])
	invitation, err := code.InviteDraft(t.Network(), by.Public())
	if err != nil {
		return false, err
	}
	if ok, err := t.try(by, invitation); !ok {
		return false, err
	}
	redemption, err := code.RedeemDraft(t.Network(), newcomer.Public())
	if err != nil {
		return false, err
	}
	return t.try(newcomer, redemption)
}

// corrupt takes the budget's members, at random but never a founder. They keep
// their membership and their nodes, sign nothing more for their friends, and
// count as neither honest nor Sybils. Call it once, from a scenario's begin.
func (t *town) corrupt() ([]*actor, error) {
	open, err := t.corruptible()
	var taken []*actor
	for _, n := range t.random.Perm(len(t.people)) {
		if p := &t.people[n]; open[n] && len(taken) < t.budget.Corrupted {
			p.corrupted, taken = true, append(taken, &p.actor)
		}
	}
	return taken, err
}

// corruptible returns the numbers of the members who are no founders.
func (t *town) corruptible() (map[int]bool, error) {
	open := map[int]bool{}
	for n := founders; n < len(t.people); n++ {
		member, err := wot.IsMember(t.View(), t.people[n].account())
		if err != nil {
			return nil, err
		}
		if member {
			open[n] = true
		}
	}
	return open, nil
}

// registrations counts the attacker's identities.
func (t *town) registrations() (n int64) {
	for _, s := range t.sybils {
		n += s.weight
	}
	return n
}
