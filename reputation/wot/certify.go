package wot

import (
	"errors"
	"slices"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

func certify(c *rule.Change, p *person, e *event.Event) error {
	to, err := c.Target(e.To)
	if err != nil {
		return err
	}
	receiver, _, err := personOf(c.View, to.Account)
	switch {
	case err != nil:
		return err
	case !p.Member:
		return refusal.New(NotMember, "%s is not a member of the web of trust, and only members certify", p)
	case to.Account == p.account:
		return refusal.New(SelfCertification, "%s can't certify itself", p)
	case !receiver.certifiable(c.View):
		return refusal.New(NotDeclared, "%s is not asking for membership; it must first declare a pseudonym, or renew if it has left", to)
	}
	p.dropDead(c)
	if slices.ContainsFunc(p.Waiting, func(w promise) bool { return w.To == to.Account }) {
		return refusal.New(AlreadyWaiting, "a certification of %s by %s already waits for its turn", to, p)
	}
	if err := p.requireStock(c.View, to.Account); err != nil {
		return err
	}
	if len(p.Waiting) == 0 && c.Block.Time >= p.TurnAt {
		return p.issue(c, to.Account)
	}
	if int64(len(p.Waiting)) >= c.Params.WotMaxWaiting {
		return refusal.New(TooManyWaiting, "%s has %d certifications waiting, which is the limit; its next turn is in %d s",
			p, len(p.Waiting), rule.Seconds(max(p.TurnAt-c.Block.Time, 0)))
	}
	p.Waiting = append(p.Waiting, promise{To: to.Account, SignedAt: c.Block.Time})
	promised.Put(c, c.Block.Time, to.Account[:], p.account[:])
	return nil
}

func (p *person) certifiable(v *rule.View) bool {
	return v.Block.Time < p.OpenUntil || p.JoinedAt != 0 && p.Setback.Reason != Left && p.Setback.Reason != Revoked
}

// stockLeft sets a place aside for each new certification that waits.
func (p *person) stockLeft(v *rule.View) (int64, error) {
	left := v.Params.SigStock - p.Issued
	for _, w := range p.Waiting {
		_, renewal, err := certificates.Get(v, p.account[:], w.To[:])
		if err != nil {
			return 0, err
		}
		if !renewal {
			left--
		}
	}
	return max(left, 0), nil
}

func (p *person) requireStock(v *rule.View, to identity.Account) error {
	if _, renewal, err := certificates.Get(v, p.account[:], to[:]); err != nil || renewal {
		return err
	}
	left, err := p.stockLeft(v)
	if err == nil && left == 0 {
		return refusal.New(StockExhausted, "%s has used its stock of %d certifications; a place comes back when one expires", p, v.Params.SigStock)
	}
	return err
}

func (p *person) popWaiting(c *rule.Change) promise {
	first := p.Waiting[0]
	p.Waiting = p.Waiting[1:]
	promised.Delete(c, first.To[:], p.account[:])
	return first
}

func (p *person) dropDead(c *rule.Change) {
	for len(p.Waiting) > 0 && c.Block.Time >= p.Waiting[0].SignedAt+c.Params.SigWindow*second {
		p.popWaiting(c)
	}
}

// takeTurn issues the oldest waiting certification that can still be. One that
// can't costs no turn.
func (p *person) takeTurn(c *rule.Change) error {
	p.dropDead(c)
	for len(p.Waiting) > 0 && c.Block.Time >= p.TurnAt {
		w := p.popWaiting(c)
		receiver, _, err := personOf(c.View, w.To)
		if err != nil {
			return err
		}
		_, renewal, err := certificates.Get(c.View, p.account[:], w.To[:])
		if err != nil {
			return err
		}
		if receiver.certifiable(c.View) && receiver.DeclaredAt <= w.SignedAt && (renewal || p.Issued < c.Params.SigStock) {
			return p.issue(c, w.To)
		}
	}
	return nil
}

// issue uses a turn.
func (p *person) issue(c *rule.Change, to identity.Account) error {
	p.TurnAt = c.Block.Time + c.Params.SigPeriod*second
	return update(c, to, func(receiver *person) error {
		if err := link(c, p, receiver); err != nil {
			return err
		}
		return receiver.consider(c)
	})
}

// link writes a certification, in place of any that the pair has.
func link(c *rule.Change, issuer, receiver *person) error {
	from, to := issuer.account[:], receiver.account[:]
	old, renewal, err := certificates.Get(c.View, from, to)
	if err != nil {
		return err
	}
	if renewal {
		unlist(c, old, from, to)
	} else {
		issuer.Issued++
		receiver.Received++
		if err := record(c, edit{On: true, From: issuer.Node, To: receiver.Node}); err != nil {
			return err
		}
	}
	fresh := certificate{IssuedAt: c.Block.Time, From: issuer.Node, To: receiver.Node, Founding: c.Block.Height == 0}
	certificates.Put(c, fresh, from, to)
	received.Put(c, true, to, timeKey(fresh.expiresAt(c.View)), from)
	return expiries.Add(c, fresh.expiresAt(c.View), from, to)
}

func unlist(c *rule.Change, old certificate, from, to []byte) {
	received.Delete(c, to, timeKey(old.expiresAt(c.View)), from)
	expiries.Remove(c, old.expiresAt(c.View), from, to)
}

// loseCertification removes one, and gives its issuer the place back.
func (p *person) loseCertification(c *rule.Change, issuer identity.Account) error {
	old, exists, err := certificates.Get(c.View, issuer[:], p.account[:])
	if err != nil || !exists {
		return err
	}
	unlist(c, old, issuer[:], p.account[:])
	certificates.Delete(c, issuer[:], p.account[:])
	p.Received--
	if err := record(c, edit{From: old.From, To: old.To}); err != nil {
		return err
	}
	return update(c, issuer, func(from *person) error {
		from.Issued--
		return nil
	})
}

// shedCertifications removes one certification of a declaration that has
// lapsed. Its alarm rings in each block until none is left.
func (p *person) shedCertifications(c *rule.Change) error {
	var first identity.Account
	err := eachReceived(c.View, p.account, 0, func(issuer identity.Account, _ int64) bool {
		first = issuer
		return false
	})
	if err != nil {
		return err
	}
	return p.loseCertification(c, first)
}

// Certifications is the source of trust that signed certifications are. Those
// of the genesis are nobody's word, and carry none.
func Certifications(v *rule.View, visit func(from, to identity.Account, value int8) (bool, error)) error {
	if v.Params.CertificationValue == 0 {
		return nil
	}
	return certificates.Scan(v, nil, nil, func(pair []byte, cert certificate) (bool, error) {
		if len(pair) != 2*accountSize {
			return false, rule.ErrDamaged
		}
		if cert.Founding || v.Block.Time >= cert.expiresAt(v) {
			return true, nil
		}
		return visit(identity.Account(pair), identity.Account(pair[accountSize:]), int8(v.Params.CertificationValue))
	})
}

// Endorsers visits those whose certification of an identity can carry trust to it.
func Endorsers(v *rule.View, a identity.Account, visit func(from identity.Account) (bool, error)) (failed error) {
	if v.Params.CertificationValue == 0 {
		return nil
	}
	err := eachReceived(v, a, v.Block.Time, func(issuer identity.Account, _ int64) (more bool) {
		var cert certificate
		if cert, _, failed = certificates.Get(v, issuer[:], a[:]); failed != nil || cert.Founding {
			return failed == nil
		}
		more, failed = visit(issuer)
		return more && failed == nil
	})
	return errors.Join(err, failed)
}
