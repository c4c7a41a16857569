package attack

import (
	"fmt"
	"math"

	"github.com/repute-net/repute/reputation"
)

// flood registers as fast as the price lets it. It plays every block against the
// rule's own counter of demand, and draws the work of each registration.
type flood struct {
	demand reputation.Demand
	height uint64
	// left is the work still to do for the next registration, in units of the
	// expected. A search has no memory, so it carries over to any price.
	left    float64
	highest int
}

func newFlood(t *town) *flood { return &flood{left: t.random.ExpFloat64()} }

func beginFlood(t *town) (attacker, error) { return newFlood(t), nil }

func (f *flood) act(t *town) error {
	blocks := int64(t.seconds()) / t.rules.BlockSeconds
	perBlock := t.hashes / float64(blocks)
	var made int64
	for range blocks {
		made += f.block(t, perBlock)
	}
	t.hashes, t.price = 0, f.demand.Bits(&t.rules, f.height)
	if made == 0 {
		return nil
	}
	_, err := t.store(made)
	return err
}

// block returns how many registrations some hashes put in the next block.
func (f *flood) block(t *town, hashes float64) (made int64) {
	f.height++
	for ; made < t.rules.MaxBlockEvents; made++ {
		bits := f.demand.Bits(&t.rules, f.height)
		f.highest = max(f.highest, bits)
		expected := math.Ldexp(1, bits)
		if hashes < f.left*expected {
			f.left -= hashes / expected
			break
		}
		hashes -= f.left * expected
		f.demand, f.left = f.demand.Raised(&t.rules, f.height), t.random.ExpFloat64()
	}
	return made
}

func (f *flood) findings(t *town) []string {
	var arrived, invited, waiting int
	for _, p := range t.people {
		if p.arrives < 1 || p.arrives > t.day {
			continue
		}
		arrived++
		if p.invited {
			invited++
		} else if !p.joined {
			waiting++
		}
	}
	fixed := t.budget.HashRate * float64(t.budget.Uptime) / 100 * day.Seconds() * float64(t.day) / math.Ldexp(1, int(t.rules.RegistrationBits))
	return []string{
		fmt.Sprintf("The price rose from %d bits to %d. The same work at a fixed %[1]d bits would pay for %[3]s registrations.", t.rules.RegistrationBits, f.highest, grouped(int64(min(fixed, 1e18)))),
		fmt.Sprintf("Honest newcomers: %d. Joined by invitation, with no work: %d. Still priced out at the end: %d.", arrived, invited, waiting),
		fmt.Sprintf("The work is sampled, not done; the real price rule ran for each of %s blocks. One stored Sybil stands for those of a step.", grouped(int64(f.height))),
	}
}
