package poolsim

import (
	"crypto/sha256"
	"fmt"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/testnet/rulesim"
)

const poolName = "simulated"

// The bank gives each newcomer exactly what it is about to pay.
var operator, bank = rulesim.Key(-1), rulesim.Key(-2)

// town is a network with one pool.
type town struct {
	*rulesim.World
	joined int
}

type member struct {
	key        *identity.PrivateKey
	identifier string
}

// found keeps the standard parameters of pools. It turns off the dividend and
// decay, which are not the subject, and lets the bank pay a day's newcomers.
func found(share int64) (*town, error) {
	p := rulesim.FreeEntry(params.Standard())
	p.Dividend, p.DecayAmount, p.TransferSavings = 0, 0, 1000
	w, err := rulesim.New(p, []identity.PublicKey{operator.Public(), bank.Public()}, params.Allocation{To: bank.Public(), Amount: params.MaxAllocation})
	if err != nil {
		return nil, err
	}
	t := &town{World: w}
	if err := t.dawn(0); err != nil {
		return nil, err
	}
	return t, t.Do(operator, pool.CreateDraft(poolName, fee, share))
}

// until begins a block at a time. Nobody is paid for it.
func (t *town) until(at time.Time) error { return t.Advance(at.Sub(t.Now()), identity.Account{}) }

func (t *town) dawn(day int) error { return t.until(rulesim.Start.AddDate(0, 0, day)) }

func (t *town) pool() (pool.Pool, error) { return pool.Named(t.View(), poolName) }

func (t *town) balance(key *identity.PrivateKey) (credit.Amount, error) {
	return credit.Balance(t.View(), key.Public().Account())
}

// join registers new keys, gives each some credits, and has the operator accept them.
func (t *town) join(count int, credits credit.Amount) ([]member, error) {
	members := make([]member, count)
	for i := range members {
		t.joined++
		m := member{rulesim.Key(t.joined), fmt.Sprint("member-", t.joined)}
		if err := t.Register(m.key); err != nil {
			return nil, err
		}
		for _, step := range []struct {
			from  *identity.PrivateKey
			draft event.Draft
		}{
			{bank, credit.TransferDraft(m.key.Public(), credits)},
			{m.key, pool.RequestDraft(poolName, fee)},
			{operator, pool.AcceptDraft(poolName, m.key.Public().Account(), m.identifier)},
		} {
			if err := t.Do(step.from, step.draft); err != nil {
				return nil, err
			}
		}
		members[i] = m
	}
	return members, nil
}

// prove takes the members through all stages of a proof, which pays the first.
func (t *town) prove(sybils []member) (pool.Proof, error) {
	first, account := sybils[0].key, sybils[0].key.Public().Account()
	secret := rule.Hex32(sha256.Sum256(account[:]))
	id := pool.ProofID(poolName, account, pool.SecretHash(secret))
	err := t.Do(first, pool.InitiateDraft(poolName, pool.SecretHash(secret)))
	for _, m := range sybils[1:] {
		if err == nil {
			err = t.Do(m.key, pool.EnrollDraft(id, pool.EnrollmentHash(m.identifier, secret)))
		}
	}
	for err == nil {
		var proof pool.Proof
		if proof, err = pool.ProofOf(t.View(), id); err != nil || proof.Stage.Ended() {
			return proof, err
		}
		if proof.Stage == pool.Revealing {
			err = t.Do(first, pool.ClaimDraft(id, secret, account))
		} else {
			err = t.until(time.UnixMilli(proof.Until))
		}
	}
	return pool.Proof{}, err
}
