package attack

import (
	"math"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/wot"
)

const (
	// honestUptime is a share of the time. The honest stop cleanly, which costs nothing.
	honestUptime = 0.9
	// A node that is penalized for a challenge that it answered stays away for a
	// number of intervals that doubles between these.
	leastBackoff, mostBackoff = 10, 640
)

// uptime is an identity's challenges, of which each stored one stands for many.
type uptime struct {
	// due and lost are fractions of a challenge, carried to the next step.
	due, lost float64
	// solved and ignored take the place of the state's counts.
	solved, ignored uint64
	// unanswered is how many the open challenge stands for.
	unanswered int64
	backoff    float64
}

// weather is what an attack does to honest nodes.
type weather struct {
	// crowd is how many Sybils are present.
	crowd int64
	// censored is the share of honest solutions that reach no block in time.
	censored float64
}

func (t *town) honestNodes() (nodes []*actor) {
	for n := range t.people {
		if p := &t.people[n]; p.joined && p.has == fullNode {
			nodes = append(nodes, &p.actor)
		}
	}
	return nodes
}

func (t *town) present() uint64 { return uint64(t.crowd) + uint64(len(t.honestNodes())) }

// interval is the seconds in which an identity that is no member earns a challenge to issue.
func (t *town) interval() float64 {
	return float64(reputation.IntervalMillis(&t.rules, t.present())) / 1000
}

// memberInterval is the same for a member.
func (t *town) memberInterval() (float64, error) {
	members, err := wot.Size(t.View())
	return float64(reputation.MemberIntervalMillis(&t.rules, t.present(), members)) / 1000, err
}

// sheltered returns the nodes that membership gives a shorter interval, and that interval.
func (t *town) sheltered() (map[*actor]bool, float64, error) {
	interval, err := t.memberInterval()
	if err != nil || interval == t.interval() {
		return nil, interval, err
	}
	nodes := map[*actor]bool{}
	for _, node := range t.honestNodes() {
		member, err := wot.IsMember(t.View(), node.account())
		if err != nil {
			return nil, 0, err
		}
		if member {
			nodes[node] = true
		}
	}
	return nodes, interval, nil
}

// runNodes spreads the challenges that honest nodes issue evenly over all who
// are present, but those of the sheltered over each other.
func (t *town) runNodes() error {
	sheltered, theirInterval, err := t.sheltered()
	if err != nil {
		return err
	}
	nodes, running := t.honestNodes(), t.seconds()*honestUptime
	intervals := running / t.interval()
	fromAll := intervals * float64(len(nodes)-len(sheltered)) / float64(t.present())
	for i, node := range nodes {
		each := fromAll
		if sheltered[node] {
			each += running / theirInterval
		}
		solved, lost := each*(1-t.censored), each*t.censored
		if t.censored == 1 {
			lost = node.backOff(intervals)
		}
		issuer := nodes[(i+1)%len(nodes)].key
		if err := t.answer(node, issuer, solved); err != nil {
			return err
		}
		if node.lost += lost; node.lost >= 1 {
			open, err := t.challenge(node, t.purse)
			if err != nil {
				return err
			}
			if open != nil {
				node.unanswered = int64(node.lost)
			}
			node.lost -= math.Floor(node.lost)
		}
	}
	return nil
}

// backOff returns how many challenges a node meets in some intervals if it loses every one.
func (u *uptime) backOff(intervals float64) (met float64) {
	for intervals > 0 {
		u.backoff = min(max(2*u.backoff, leastBackoff), mostBackoff)
		met += min(intervals/u.backoff, 1)
		intervals -= u.backoff
	}
	return met
}

// challenge makes a target present and challenges it. It returns nil if the rules refuse.
func (t *town) challenge(target *actor, issuer *identity.PrivateKey) (*reputation.Challenge, error) {
	if present, err := t.attend(target); !present {
		return nil, err
	}
	// One issuer stands for all who earned these challenges.
	err := t.Under(func(p *params.Params) { p.ChallengeSavings = 1 << 20 }, func() error {
		_, err := t.try(issuer, reputation.ChallengeDraft(t.View().Params, target.key.Public(), [32]byte{}))
		return err
	})
	if err != nil {
		return nil, err
	}
	who, err := t.Ledger().Identity(target.key.Public())
	if err != nil {
		return nil, err
	}
	return who.Challenge, nil
}

func (t *town) attend(a *actor) (bool, error) {
	who, err := t.Ledger().Identity(a.key.Public())
	if err != nil || who.Present {
		return err == nil, err
	}
	return t.try(a.key, reputation.PresenceDraft(true))
}

// answer has an identity solve a number of challenges, as one with all their rewards.
func (t *town) answer(a *actor, issuer *identity.PrivateKey, count float64) error {
	if a.due += count; a.due < 1 {
		// No solution renews the lease, and a gap between steps would cost balance.
		_, err := t.try(a.key, reputation.PresenceDraft(true))
		return err
	}
	whole := int64(a.due)
	a.due -= float64(whole)
	open, err := t.challenge(a, issuer)
	if open == nil {
		return err
	}
	a.solved += uint64(whole)
	return t.doUnder(func(p *params.Params) { p.SolveReward *= whole }, a.key, reputation.SolutionDraft(open.ID, pow.Solution{Hash: pow.Hash(open.Data, 0)}))
}

// reportIgnores has the attacker report the challenges whose solutions it kept out.
func (t *town) reportIgnores() error {
	for _, node := range t.honestNodes() {
		count := node.unanswered
		if count == 0 {
			continue
		}
		node.unanswered, node.ignored = 0, node.ignored+uint64(count)
		who, err := t.Ledger().Identity(node.key.Public())
		if err == nil {
			err = t.doUnder(func(p *params.Params) { p.IgnorePenalty *= count }, t.purse, reputation.IgnoreDraft(node.key.Public(), who.Challenge.ID))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (t *town) doUnder(change func(*params.Params), from *identity.PrivateKey, d event.Draft) error {
	return t.Under(change, func() error { return t.Do(from, d) })
}
