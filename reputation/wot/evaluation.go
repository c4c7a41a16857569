package wot

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// upkeep removes what has expired before it evaluates anyone.
func upkeep(c *rule.Change) error {
	err := expiries.Drain(c, c.Params.WotSweep, func(_ int64, pair []byte) error {
		if len(pair) != 2*accountSize {
			return rule.ErrDamaged
		}
		issuer := identity.Account(pair)
		return update(c, identity.Account(pair[accountSize:]), func(p *person) error { return p.loseCertification(c, issuer) })
	})
	if err == nil {
		err = drain(c, alarms, c.Params.WotSweep, (*person).wake)
	}
	if err == nil {
		err = drain(c, evaluations, c.Params.WotEvaluations, (*person).evaluate)
	}
	if err != nil {
		return err
	}
	return keepUp(c.View)
}

func drain(c *rule.Change, q rule.Queue, limit int64, due func(*person, *rule.Change) error) error {
	return q.Drain(c, limit, func(_ int64, id []byte) error {
		if len(id) != accountSize {
			return rule.ErrDamaged
		}
		return update(c, identity.Account(id), func(p *person) error { return due(p, c) })
	})
}

func (p *person) wake(c *rule.Change) error {
	p.AlarmAt = 0
	if p.lapsed() {
		return p.shedCertifications(c)
	}
	if p.RetryAt != 0 && c.Block.Time >= p.RetryAt {
		if err := p.consider(c); err != nil {
			return err
		}
	}
	return p.takeTurn(c)
}

// consider queues an open request that has its certifications. The queue is
// first come, first served, and holds an identity once, so nobody can starve it.
func (p *person) consider(c *rule.Change) error {
	if p.OpenUntil == 0 || p.QueuedAt != 0 {
		return nil
	}
	if _, enough, err := p.certified(c); err != nil || !enough {
		return err
	}
	p.QueuedAt, p.RetryAt = c.Block.Time, 0
	return evaluations.Add(c, p.QueuedAt, p.account[:])
}

// certified reports whether it holds what it needs, and notes a shortfall.
func (p *person) certified(c *rule.Change) (needs int64, enough bool, err error) {
	if needs, err = p.needs(c.View); err != nil {
		return 0, false, err
	}
	holds, err := live(c.View, p.account, needs)
	if err != nil || holds == needs {
		return needs, err == nil, err
	}
	if p.Member {
		p.Setback = Setback{Reason: TooFewCertifications, At: c.Block.Time, Have: holds, Need: needs}
	}
	// The need falls if the web shrinks, but only a founder's falls to none.
	if p.RetryAt = 0; holds > 0 || p.Founder {
		p.RetryAt = c.Block.Time + c.Params.WotRetrySeconds*second
	}
	return needs, false, nil
}

// evaluate grants an open request that passes both rules. Others' certifications
// can bring one who is too far closer, so it is tried again.
func (p *person) evaluate(c *rule.Change) error {
	if p.QueuedAt = 0; p.OpenUntil == 0 {
		return nil
	}
	needs, enough, err := p.certified(c)
	if err != nil || !enough {
		return err
	}
	d, err := mirrorsOf(c.View).rules.distanceOf(c.View, p.Node)
	if err != nil {
		return err
	}
	if !d.Passes {
		p.Setback = Setback{Reason: TooFar, At: c.Block.Time, Have: d.Reached, Need: d.Needed}
		p.RetryAt = c.Block.Time + c.Params.WotRetrySeconds*second
		return nil
	}
	if p.Asked {
		p.RenewedAt, p.ExpiresAt = c.Block.Time, c.Block.Time+c.Params.MsValidity*second
	}
	p.Bar, p.Setback = needs, Setback{}
	if err := p.setMember(c, true); err != nil {
		return err
	}
	return p.closeRequest(c)
}
