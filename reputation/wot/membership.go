package wot

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/rule"
)

// renewalsPerTerm keeps wot_renewal_seconds from outlasting a short msValidity.
const renewalsPerTerm = 4

func declare(c *rule.Change, p *person, pseudonym string) error {
	switch {
	case p.Pseudonym != "":
		return refusal.New(AlreadyDeclared, "%s has already declared the pseudonym %q, and can't change it", p, p.Pseudonym)
	case p.Founder:
		return p.claim(c, pseudonym)
	case p.Received > 0:
		return refusal.New(rule.RateLimited, "the certifications of the last declaration of %s are still being removed; try again in a few blocks", p)
	case p.DeclaredAt == 0:
		if err := enrol(c, p); err != nil {
			return err
		}
	}
	p.DeclaredAt, p.Setback = c.Block.Time, Setback{}
	p.OpenUntil, p.Asked = c.Block.Time+c.Params.IdtyWindow*second, true
	return p.claim(c, pseudonym)
}

func renew(c *rule.Change, p *person, _ *event.Event) error {
	switch wait := p.renewableAt(c.View) - c.Block.Time; {
	case p.lapsed():
		return refusal.New(NotDeclared, "%s has no membership to renew; declare a pseudonym first", p)
	case p.Asked:
		return refusal.New(AlreadyRequested, "%s has already asked for membership; its request stays open for %d s", p, rule.Seconds(p.OpenUntil-c.Block.Time))
	case wait > 0:
		return refusal.New(rule.RateLimited, "%s began its term of membership too recently; it may ask again in %d s", p, rule.Seconds(wait))
	}
	p.OpenUntil, p.Asked = c.Block.Time+c.Params.IdtyWindow*second, true
	return p.consider(c)
}

// renewableAt spaces the evaluations that one identity can ask for at will.
func (p *person) renewableAt(v *rule.View) int64 {
	if p.RenewedAt == 0 || !p.Member && p.Setback.Reason != Left {
		return 0
	}
	return p.RenewedAt + min(v.Params.WotRenewalSeconds*second, v.Params.MsValidity*second/renewalsPerTerm)
}

func leave(c *rule.Change, p *person, _ *event.Event) error {
	if !p.Member && p.OpenUntil == 0 {
		return refusal.New(NotMember, "%s is neither a member nor a candidate, so it has nothing to leave", p)
	}
	return p.quit(c, Left)
}

func revoked(c *rule.Change, a identity.Account) error {
	if _, known, err := personOf(c.View, a); err != nil || !known {
		return err
	}
	return update(c, a, func(p *person) error { return p.quit(c, Revoked) })
}

func (p *person) quit(c *rule.Change, why Reason) error {
	p.Setback = Setback{Reason: why, At: c.Block.Time}
	if err := p.setMember(c, false); err != nil {
		return err
	}
	return p.closeRequest(c)
}

// needs returns how many certifications it must hold. While the other members
// are fewer than sigQty all of them suffice, and a sitting member needs no more
// than it joined with, so that a newcomer displaces nobody. Only a founder can
// need none.
func (p *person) needs(v *rule.View) (int64, error) {
	w, err := webOf(v)
	n := min(w.Members, v.Params.SigQty)
	if p.Member && w.Members <= v.Params.SigQty {
		n = min(w.Members-1, p.Bar)
	}
	if !p.Founder {
		n = max(n, 1)
	}
	return n, err
}

// overdue returns the deadline that has ended a stored membership, if any has.
func (p *person) overdue(v *rule.View) (Setback, error) {
	return p.overdueHolding(v, func(most int64) (int64, error) { return live(v, p.account, most) })
}

// overdueHolding learns from count how many certifications are in force, up to most.
func (p *person) overdueHolding(v *rule.View, count func(most int64) (int64, error)) (Setback, error) {
	if !p.Member {
		return Setback{}, nil
	}
	if v.Block.Time >= p.ExpiresAt {
		return Setback{Reason: NotRenewed, At: p.ExpiresAt}, nil
	}
	needs, err := p.needs(v)
	if err != nil {
		return Setback{}, err
	}
	// Holding too few ends a membership only once one has expired: the need may
	// have grown with the web.
	holds, err := count(needs)
	if err != nil || holds == needs || holds == p.Received {
		return Setback{}, err
	}
	return Setback{Reason: CertificationsExpired, At: v.Block.Time, Have: holds, Need: needs}, nil
}

// meetDeadlines ends what has run out. It changes no other person.
func (p *person) meetDeadlines(c *rule.Change) error {
	if p.OpenUntil != 0 && c.Block.Time >= p.OpenUntil {
		if p.JoinedAt == 0 {
			p.Setback = Setback{Reason: WindowClosed, At: p.OpenUntil}
		}
		if err := p.closeRequest(c); err != nil {
			return err
		}
	}
	loss, err := p.overdue(c.View)
	if err != nil || loss.Reason == "" {
		return err
	}
	p.Setback = loss
	if loss.Reason == CertificationsExpired {
		// For the rest of its term, certifications alone bring it back.
		p.RetryAt = c.Block.Time + c.Params.WotRetrySeconds*second
		if !p.Asked {
			p.OpenUntil = p.ExpiresAt
		}
	}
	return p.setMember(c, false)
}

// closeRequest frees the pseudonym of one who never was a member. A member's
// stays taken for good, so that nobody can pass for it.
func (p *person) closeRequest(c *rule.Change) error {
	if p.QueuedAt != 0 {
		evaluations.Remove(c, p.QueuedAt, p.account[:])
	}
	p.OpenUntil, p.Asked, p.QueuedAt, p.RetryAt = 0, false, 0, 0
	if p.JoinedAt == 0 && p.Pseudonym != "" {
		return p.release(c)
	}
	return nil
}

func (p *person) setMember(c *rule.Change, member bool) error {
	if p.Member == member {
		return nil
	}
	if p.Member = member; member {
		p.JoinedAt = c.Block.Time
	}
	if err := record(c, edit{On: member, From: p.Node, To: p.Node, Joined: p.JoinedAt}); err != nil {
		return err
	}
	if member {
		return credit.StartDividend(c, p.account)
	}
	for len(p.Waiting) > 0 {
		p.popWaiting(c)
	}
	return credit.StopDividend(c, p.account)
}
