package attack

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/testnet/rulesim"
)

const (
	day = 24 * time.Hour
	// historyDays is how long the community has lived when the attack begins.
	historyDays = 180
	// A step is one day up to dailyUntil, and then longStep days: the time between
	// a member's certifications, and as many invitations as a sponsor can save.
	dailyUntil, longStep = 10, 5
	// stepBlocks stand for a step's thousands. The first, in the middle of the
	// step, has the events; the second starts a scoring period; and the third, at
	// the step's end, brings that table into force and is judged.
	stepBlocks = 3

	honestPool = "commons"
)

// actor is a stored identity, honest or not.
type actor struct {
	key *identity.PrivateKey
	// weight is how many identities it stands for.
	weight int64
	uptime
}

func (a *actor) account() identity.Account { return a.key.Public().Account() }

// town is a network, its honest community and the attacker's identities.
type town struct {
	*rulesim.World
	budget Budget
	// rules are the network's parameters, which the world has scaled.
	rules params.Params
	// aim is the trust, in millionths, that a tailored scenario wants for each Sybil.
	aim int64
	// random is the attacker's. The honest draw nothing once they are cast, so
	// they differ between scenarios only by what the attack does to them.
	random *rand.Rand
	// The present step is the span days that end with day; the attack's first is day 1.
	day, span int

	people []person
	sybils []*actor
	// purse holds the attacker's credits, and is no Sybil.
	purse *identity.PrivateKey
	// hashes is the work that the attacker has done and not spent.
	hashes float64
	// price is what a registration costs, in bits.
	price int
	weather
	editions int64
}

// found plays the community's history. Its first founder is an accredited
// issuer, and runs an accredited pool.
func found(o Options, live func(*town) error) (*town, error) {
	rules, err := o.rules()
	if err != nil {
		return nil, err
	}
	t := &town{budget: o.Budget, rules: rules, people: cast(o), day: -historyDays, purse: rulesim.Key(-1), price: int(rules.RegistrationBits)}
	var keys []identity.PublicKey
	for _, p := range t.people[:founders] {
		keys = append(keys, p.key.Public())
	}
	g, err := params.New(rules, keys, rulesim.Start, params.Allocation{To: keys[0], Amount: int64(o.Budget.Credits+1) * int64(credit.One)})
	if err != nil {
		return nil, err
	}
	g.Ruleset.Issuers = []params.Issuer{params.KeyIssuer(keys[0], rule.One)}
	g.Ruleset.Pools = []params.AccreditedPool{{Name: honestPool, Weight: rule.One}}
	world, err := rulesim.Found(*g)
	if err != nil {
		return nil, err
	}
	// Only a fork may take parameters beyond the bounds of a genesis.
	if t.World, err = world.Fork(scaled(t.rules)); err != nil {
		return nil, err
	}
	if err := t.Advance(time.Millisecond, identity.Account{}); err != nil {
		return nil, err
	}
	if err := t.open(); err != nil {
		return nil, err
	}
	for t.day < 0 {
		if err := t.step(longStep, live); err != nil {
			return nil, err
		}
	}
	t.hashes = 0
	return t, nil
}

// fork copies a town that has no Sybils yet.
func (t *town) fork(seed uint64) (*town, error) {
	copied := *t
	copied.random, copied.people = rand.New(rand.NewPCG(seed, 1)), slices.Clone(t.people)
	for i := range copied.people {
		copied.people[i].ties = slices.Clone(t.people[i].ties)
	}
	var err error
	copied.World, err = t.Fork(scaled(t.rules))
	return &copied, err
}

func (t *town) until(at time.Time) error { return t.Advance(at.Sub(t.Now()), identity.Account{}) }

// seconds is the length of the present step.
func (t *town) seconds() float64 { return float64(t.span) * day.Seconds() }

// step lets some days pass, in which act and then the honest send their events.
func (t *town) step(span int, act func(*town) error) error {
	t.day, t.span = t.day+span, span
	t.hashes += t.budget.HashRate * t.seconds() * float64(t.budget.Uptime) / 100
	end := rulesim.Start.AddDate(0, 0, historyDays+t.day)
	for _, part := range []func() error{
		func() error { return t.until(end.Add(-time.Duration(span) * day / 2)) },
		func() error { return act(t) },
		t.liveHonestly,
		func() error { return t.until(end.Add(-time.Millisecond)) },
		t.reportIgnores,
		func() error { return t.until(end) },
	} {
		if err := part(); err != nil {
			return err
		}
	}
	return nil
}

// try sends an event, and reports whether the rules took it. Its error is never a refusal.
func (t *town) try(from *identity.PrivateKey, d event.Draft) (bool, error) {
	err := t.Do(from, d)
	if _, refused := refusal.As(err); refused {
		return false, nil
	}
	return err == nil, err
}
