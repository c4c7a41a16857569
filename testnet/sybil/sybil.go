// Package sybil measures how fast colluding members can grow a region of fake
// members under the real rules of the web of trust, and which rule stops them.
package sybil

import (
	"context"
	"fmt"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/testnet/rulesim"
)

// MaxDays ends a run before its first certification expires, so that nobody has
// to renew one.
const MaxDays = 730

// Options describes an attack.
type Options struct {
	Honest    int `json:"honest"`
	Colluders int `json:"colluders"`
	Days      int `json:"days"`
	// Cap ends a run at so many Sybils, since some grow exponentially.
	Cap  int    `json:"cap"`
	Seed uint64 `json:"seed"`
	// Scattered gives each colluder certifiers of its own, where a circle of
	// friends shares them.
	Scattered bool `json:"scattered"`
	// Sentries has the Sybils take turns to certify, so that many become sentries.
	Sentries bool `json:"sentries"`
}

// Defaults returns the attack that runs unless another is asked for.
func Defaults() Options {
	return Options{Honest: 500, Colluders: 10, Days: MaxDays, Cap: 2000, Seed: 1}
}

// Check names an option that is out of its range.
func (o Options) Check() error {
	for _, limit := range []struct {
		name               string
		value, least, most int
	}{{"honest", o.Honest, 50, 20_000}, {"colluders", o.Colluders, 1, 1000}, {"days", o.Days, 1, MaxDays}, {"cap", o.Cap, 1, 50_000}} {
		if limit.value < limit.least || limit.value > limit.most {
			return fmt.Errorf("%s must be between %d and %d, not %d", limit.name, limit.least, limit.most, limit.value)
		}
	}
	return nil
}

// Limits says which rules are in force. sigQty always is.
type Limits struct {
	Stock    bool `json:"stock"`
	Period   bool `json:"period"`
	Distance bool `json:"distance"`
}

// trials has all rules, then each relaxed, then each alone.
var trials = []Limits{
	{Stock: true, Period: true, Distance: true},
	{Period: true, Distance: true}, {Stock: true, Distance: true}, {Stock: true, Period: true},
	{Stock: true}, {Period: true}, {Distance: true},
}

// unlimited is more than any run can use.
const unlimited = 1 << 20

func (l Limits) params() params.Params {
	p := rulesim.FreeEntry(params.Standard())
	// One block stands for the thousands that a day has.
	p.WotEvaluations, p.WotSweep, p.WotBlockEvents = unlimited, unlimited, unlimited
	if !l.Stock {
		p.SigStock = unlimited
	}
	if !l.Period {
		p.SigPeriod, p.WotSavings = 0, unlimited
	}
	if !l.Distance {
		p.XPercent = 0
	}
	return p
}

// Run is what the attack achieved under some limits.
type Run struct {
	Limits
	// Sybils counts the fake members at the end of each day, from the first.
	Sybils []int `json:"sybils_by_day"`
	// Capped says that the run reached the cap, and so ended on its last day listed.
	Capped bool `json:"capped"`
	// HonestLeft counts the honest who are still members at the end.
	HonestLeft int `json:"honest_left"`
}

// Report is one attack under each set of limits.
type Report struct {
	Options
	Runs []Run `json:"runs"`
}

// Simulate plays an attack from one starting web under each set of limits. The
// same options give the same report.
func Simulate(ctx context.Context, o Options) (Report, error) {
	if err := o.Check(); err != nil {
		return Report{}, err
	}
	start, err := weave(ctx, o)
	if err != nil {
		return Report{}, err
	}
	report := Report{Options: o, Runs: make([]Run, len(trials))}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, limits := range trials {
		group.Go(func() error {
			w, err := start.fork(limits.params())
			if err == nil {
				report.Runs[i], err = (&attack{web: w, Options: o}).play(ctx)
			}
			report.Runs[i].Limits = limits
			return err
		})
	}
	err = group.Wait()
	return report, err
}
