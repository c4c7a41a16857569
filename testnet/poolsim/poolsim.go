// Package poolsim grows an identity pool under attack. Every step is a signed
// event that the real rules judge, and every figure is read from their state.
package poolsim

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/pool/bounty"
)

const (
	// maxMembers keeps a day's newcomers within what one identity may transfer at once.
	maxMembers = 50_000

	days = 100
	fee  = 10 * credit.One
)

// Options describes a run.
type Options struct {
	// Members is how many honest members join.
	Members int `json:"members"`
	// Attack is the chance, in percent, that an attacker gets in on a day.
	Attack int `json:"attack"`
	// Share is the operator's part of each fee, in percent.
	Share int    `json:"share"`
	Seed  uint64 `json:"seed"`
}

// Defaults returns the options of a run that takes about a second.
func Defaults() Options { return Options{Members: 1000, Attack: 50, Share: 10, Seed: 1} }

// Check starts its error with the name of the option that is out of range.
func (o Options) Check() error {
	switch {
	case o.Members < 2 || o.Members > maxMembers:
		return fmt.Errorf("members must be between 2 and %d", maxMembers)
	case o.Attack < 0 || o.Attack > 100:
		return errors.New("attack must be a percentage between 0 and 100")
	case o.Share < 0 || o.Share > 100:
		return errors.New("share must be a percentage between 0 and 100")
	}
	return nil
}

// Report is the history of a run.
type Report struct {
	Options
	Fee  credit.Amount `json:"fee"`
	Days []Day         `json:"days"`
	// Proofs, Destroyed and Rewards sum up the attacks.
	Proofs    uint64        `json:"proofs"`
	Destroyed uint64        `json:"destroyed"`
	Rewards   credit.Amount `json:"rewards"`
	// OperatorIncome and AttackerIncome are the balances that they end with,
	// beyond what they were given to pay with.
	OperatorIncome credit.Amount `json:"operator_income"`
	AttackerIncome credit.Amount `json:"attacker_income"`
}

// Day is the pool at the end of a day.
type Day struct {
	Day     int           `json:"day"`
	Members uint64        `json:"members"`
	Fund    credit.Amount `json:"fund"`
	// Size and Reward are those of the day's proof, or zero.
	Size   uint64        `json:"size"`
	Reward credit.Amount `json:"reward"`
}

// Simulate gives the same report for the same options.
func Simulate(ctx context.Context, o Options) (Report, error) {
	r := Report{Options: o, Fee: fee}
	if err := o.Check(); err != nil {
		return r, err
	}
	t, err := found(int64(o.Share) * pool.WholeShare / 100)
	if err != nil {
		return r, err
	}
	random := rand.New(rand.NewPCG(o.Seed, 0))
	for day := 1; day <= days; day++ {
		if err := ctx.Err(); err != nil {
			return r, err
		}
		if err := r.live(t, day, random); err != nil {
			return r, fmt.Errorf("on day %d of the simulation: %w", day, err)
		}
	}
	r.OperatorIncome, err = t.balance(operator)
	return r, err
}

func (r *Report) live(t *town, day int, random *rand.Rand) error {
	if err := t.dawn(day); err != nil {
		return err
	}
	if _, err := t.join(r.Members*day/days-r.Members*(day-1)/days, fee); err != nil {
		return err
	}
	p, err := t.pool()
	if err != nil {
		return err
	}
	today := Day{Day: day}
	if random.IntN(100) < r.Attack {
		size := bounty.MinSize + random.Uint64N(p.MaxSize()-1)
		if err := r.attack(t, p, size, &today); err != nil {
			return err
		}
	}
	p, err = t.pool()
	today.Members, today.Fund = p.Members, p.Fund
	r.Days, r.Proofs, r.Destroyed = append(r.Days, today), p.Proofs, p.Destroyed
	return err
}

// attack buys size places and proves them, unless the quote says it would not pay.
func (r *Report) attack(t *town, p pool.Pool, size uint64, today *Day) error {
	p.Members += size
	p.Fund += credit.Amount(size) * (p.Fee - p.OperatorsCut())
	if _, reward, err := p.Quote(t.View(), size); err != nil || reward == 0 {
		return err
	}
	stake := fee + credit.Amount(t.View().Params.ProofDeposit)
	sybils, err := t.join(int(size), stake)
	if err != nil {
		return err
	}
	proof, err := t.prove(sybils)
	if err != nil {
		return err
	}
	paid, err := t.balance(sybils[0].key)
	today.Size, today.Reward = proof.Valid, proof.Reward
	r.Rewards += proof.Reward
	r.AttackerIncome += paid - credit.Amount(size)*stake
	return err
}
