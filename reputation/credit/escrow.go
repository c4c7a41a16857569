package credit

import (
	"fmt"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// Take moves credits from a purse into escrow, or refuses with Insufficient.
// The caller records what they are for.
func Take(c *rule.Change, a identity.Account, amount Amount) error {
	p, m, err := open(c.View, a)
	if err != nil || amount == 0 {
		return err
	}
	if err := p.spend(c.View, a, amount); err != nil {
		return err
	}
	m.Escrowed += amount
	p.put(c, a)
	mints.Put(c, m)
	return nil
}

// Give moves credits out of escrow to any account, which can spend them at once.
// It fails only if the caller gives more than it took.
func Give(c *rule.Change, a identity.Account, amount Amount) error {
	p, m, err := open(c.View, a)
	if err != nil || amount == 0 {
		return err
	}
	left, err := m.Escrowed.sub(amount)
	if err != nil {
		return fmt.Errorf("%w: %s credits are due from an escrow of %s", rule.ErrDamaged, amount, m.Escrowed)
	}
	m.Escrowed = left
	p.Held += amount
	p.put(c, a)
	mints.Put(c, m)
	return nil
}

func (p *purse) spend(v *rule.View, a identity.Account, amount Amount) (err error) {
	maturing := p.Mined.maturing(v)
	if spendable := p.Held - maturing; amount > spendable {
		advice := "mining, the members' dividend and transfers bring more"
		if maturing > 0 {
			advice = fmt.Sprintf("%s more from mining mature within %d blocks", maturing, v.Params.RewardDelayBlocks)
		}
		return refusal.New(Insufficient, "this takes %s credits, and %s can spend %s; %s", amount, a.Words(), spendable, advice)
	}
	p.Held, err = p.Held.sub(amount)
	return err
}
