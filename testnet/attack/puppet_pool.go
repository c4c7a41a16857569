package attack

import (
	"crypto/sha256"
	"fmt"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
)

const (
	ownPool = "puppets"
	// traitors is how many bought places are stored one by one, to be betrayed.
	traitors = 4
)

// puppetPool is a flood whose Sybils all join the attacker's own pool, which
// returns each fee. As many as its credits pay for also join the honest pool.
type puppetPool struct {
	*flood
	corrupted []*actor
	opened    bool
	bought    int64
	betrayal  betrayal
}

func beginPuppetPool(t *town) (attacker, error) {
	corrupted, err := t.corrupt()
	return &puppetPool{flood: newFlood(t), corrupted: corrupted}, err
}

func (p *puppetPool) act(t *town) error {
	old := len(t.sybils)
	for _, part := range []func(*town) error{p.collect, p.flood.act, p.betrayal.advance} {
		if err := part(t); err != nil {
			return err
		}
	}
	if len(t.sybils) > old {
		if err := p.place(t, old); err != nil {
			return err
		}
	}
	return t.keepPresent()
}

// collect moves the dividends of the corrupted, and any bounty, to the purse.
func (p *puppetPool) collect(t *town) error {
	for _, a := range append(p.betrayal.paid(), p.corrupted...) {
		held, err := credit.Balance(t.View(), a.account())
		if err == nil && held > 0 {
			err = t.Do(a.key, credit.TransferDraft(t.purse.Public(), held))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// place gives places to the step's Sybils, for whom the one at an index stands.
func (p *puppetPool) place(t *town, index int) error {
	held, err := credit.Balance(t.View(), t.purse.Public().Account())
	ownFee, deposit := credit.Amount(t.View().Params.PoolMinFee), credit.Amount(t.View().Params.ProofDeposit)
	if err != nil || held < ownFee {
		return err
	}
	if !p.opened {
		if err := t.Do(t.purse, pool.CreateDraft(ownPool, ownFee, pool.WholeShare)); err != nil {
			return err
		}
		p.opened = true
	}
	crowd := t.sybils[index]
	affordable := max(min(int64((held-ownFee-traitors*deposit)/poolFee), crowd.weight-1), 0)
	for affordable > 0 {
		weight := affordable
		if len(p.betrayal.places) < traitors {
			weight = 1
		}
		if err := p.buy(t, weight, deposit); err != nil {
			return err
		}
		crowd.weight, affordable = crowd.weight-weight, affordable-weight
	}
	for _, s := range t.sybils[index:] {
		if err := t.seat(s, ownPool, ownFee, t.purse); err != nil {
			return err
		}
	}
	return nil
}

// buy stores a Sybil with a place in the honest pool. The fees of the others for
// whom it stands go to the operator.
func (p *puppetPool) buy(t *town, weight int64, deposit credit.Amount) error {
	s, err := t.store(weight)
	if err != nil {
		return err
	}
	operator := t.people[0].key
	if err := t.seat(s, honestPool, poolFee, operator); err != nil {
		return err
	}
	switch p.bought += weight; {
	case len(p.betrayal.places) < traitors:
		p.betrayal.places = append(p.betrayal.places, s)
		return t.Do(t.purse, credit.TransferDraft(s.key.Public(), deposit))
	case weight > 1:
		return t.Do(t.purse, credit.TransferDraft(operator.Public(), credit.Amount(weight-1)*poolFee))
	}
	return nil
}

// seat pays a Sybil's fee from the purse, and has a pool's operator accept it.
func (t *town) seat(s *actor, name string, fee credit.Amount, operator *identity.PrivateKey) error {
	if err := t.Do(t.purse, credit.TransferDraft(s.key.Public(), fee)); err != nil {
		return err
	}
	if err := t.Do(s.key, pool.RequestDraft(name, fee)); err != nil {
		return err
	}
	return t.Do(operator, pool.AcceptDraft(name, s.account(), s.account().String()))
}

func (p *puppetPool) findings(*town) []string {
	found := []string{
		fmt.Sprintf("The attacker bought %s places in the accredited pool %q at %s credits each, with its credits and the dividends of %d corrupted members. The operator is assumed to check nothing but the fee.",
			grouped(p.bought), honestPool, poolFee, len(p.corrupted)),
	}
	if p.opened {
		found = append(found, fmt.Sprintf("Its own pool %q gave its Sybils places for nothing, since each fee came back. Only a policy that names that pool counts them.", ownPool))
	}
	if proof := p.betrayal.proof; proof.Stage == pool.Paid {
		found = append(found, fmt.Sprintf("It betrayed %d places in the accredited pool, and got back their fees and a reward of %s credits.", proof.Valid, proof.Reward))
	}
	return append(found, "The work is sampled as in the flood. One stored Sybil stands for those of a step, and another for those with a bought place, so the pools' records and the reward are those of fewer members.")
}

// betrayal proves some bought places to be one holder's, for the bounty.
type betrayal struct {
	places []*actor
	proof  pool.Proof
}

// paid returns the claimer once the proof has paid it.
func (b *betrayal) paid() []*actor {
	if b.proof.Stage != pool.Paid {
		return nil
	}
	return []*actor{b.places[0]}
}

// advance takes the proof as far as its stage allows.
func (b *betrayal) advance(t *town) (err error) {
	if len(b.places) < traitors || b.proof.Pool != "" && b.proof.Stage.Ended() {
		return nil
	}
	first := b.places[0]
	account := first.account()
	secret := rule.Hex32(sha256.Sum256(account[:]))
	id := pool.ProofID(honestPool, account, pool.SecretHash(secret))
	if b.proof.Pool == "" {
		err = t.Do(first.key, pool.InitiateDraft(honestPool, pool.SecretHash(secret)))
		for _, s := range b.places[1:] {
			if err == nil {
				// A small pool's proof has no room for all.
				_, err = t.try(s.key, pool.EnrollDraft(id, pool.EnrollmentHash(s.account().String(), secret)))
			}
		}
	}
	if err == nil {
		b.proof, err = pool.ProofOf(t.View(), id)
	}
	if err != nil || b.proof.Stage != pool.Revealing {
		return err
	}
	return t.Do(first.key, pool.ClaimDraft(id, secret, account))
}
