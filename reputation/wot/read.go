package wot

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// Standing is where an identity is on the way to membership.
type Standing string

// The standings.
const (
	Undeclared Standing = "undeclared" // it never declared, or its declaration lapsed
	Candidate  Standing = "candidate"  // declared, and never yet a member
	Member     Standing = "member"
	Former     Standing = "former" // it was a member
)

// Reason says why an identity failed to get or keep membership.
type Reason string

// The reasons.
const (
	TooFewCertifications  Reason = "too_few_certifications" // a member's renewal waits for more
	TooFar                Reason = "too_far"
	WindowClosed          Reason = "window_closed"
	CertificationsExpired Reason = "certifications_expired"
	NotRenewed            Reason = "not_renewed"
	Left                  Reason = "left"
	Revoked               Reason = "revoked"
)

// Setback is the last failure or loss since an identity last passed. Have and
// Need count sentries for TooFar, and else certifications.
type Setback struct {
	Reason Reason `cbor:"1,keyasint,omitzero"`
	At     int64  `cbor:"2,keyasint,omitzero"`
	Have   int64  `cbor:"3,keyasint,omitzero"`
	Need   int64  `cbor:"4,keyasint,omitzero"`
}

// Status is an identity's place in the web. Times are Unix milliseconds, and 0 is none.
type Status struct {
	Standing  Standing
	Pseudonym string
	Founder   bool
	// JoinedAt began its latest membership, and ExpiresAt ends that term.
	DeclaredAt, JoinedAt, ExpiresAt int64
	// RenewableAt is the first time at which it may renew.
	RenewableAt int64
	// OpenUntil ends its open request: a declaration, a renewal, or the rest of a
	// term that it lost for want of certifications. Asked is set for the first
	// two, during which a renewal is refused.
	OpenUntil int64
	Asked     bool
	// Queued says that it waits for an evaluation; RetryAt, when it is next looked at.
	Queued  bool
	RetryAt int64
	// Received and Issued count certifications in force, and Needed those it must hold.
	Received, Needed, Issued int64
	// CertifiedUntil is when expiries would leave a member with too few.
	CertifiedUntil int64
	// StockLeft allows for those that wait. NextTurn is 0 if its turn has come.
	StockLeft, Waiting, NextTurn int64
	Setback                      Setback
}

// IsMember reports whether an identity is a member at the view's time, whether
// or not a block has acted on its deadlines yet.
func IsMember(v *rule.View, a identity.Account) (bool, error) {
	p, _, err := personOf(v, a)
	if err != nil || !p.Member {
		return false, err
	}
	loss, err := p.overdue(v)
	return err == nil && loss.Reason == "", err
}

// Size returns the number of members, which lags while a backlog of deadlines lasts.
func Size(v *rule.View) (int64, error) {
	w, err := webOf(v)
	return w.Members, err
}

// StatusOf returns the status of any account.
func StatusOf(v *rule.View, a identity.Account) (Status, error) {
	p, _, err := personOf(v, a)
	if err != nil {
		return Status{}, err
	}
	loss, err := p.overdue(v)
	if err != nil {
		return Status{}, err
	}
	s := p.status(v, loss)
	return s, s.count(v, p)
}

// status has all but the counts. loss is what is overdue.
func (p *person) status(v *rule.View, loss Setback) Status {
	s := Status{
		Standing: Undeclared, Pseudonym: p.Pseudonym, Founder: p.Founder, Setback: p.Setback,
		DeclaredAt: p.DeclaredAt, JoinedAt: p.JoinedAt, ExpiresAt: p.ExpiresAt, RenewableAt: p.renewableAt(v),
	}
	if v.Block.Time < p.OpenUntil {
		s.OpenUntil, s.Asked, s.Queued, s.RetryAt = p.OpenUntil, p.Asked, p.QueuedAt != 0, p.RetryAt
	}
	if v.Block.Time < p.TurnAt {
		s.NextTurn = p.TurnAt
	}
	switch {
	case loss.Reason != "":
		s.Standing, s.Setback = Former, loss
	case p.Member:
		s.Standing, s.Waiting = Member, int64(len(p.Waiting))
	case p.JoinedAt != 0:
		s.Standing = Former
	case s.OpenUntil != 0:
		s.Standing = Candidate
	case p.OpenUntil != 0:
		s.Pseudonym, s.Setback = "", Setback{Reason: WindowClosed, At: p.OpenUntil}
	}
	return s
}

func (s *Status) count(v *rule.View, p *person) (err error) {
	if s.Needed, err = p.needs(v); err != nil {
		return err
	}
	if s.StockLeft, err = p.stockLeft(v); err != nil || s.Standing == Undeclared {
		return err
	}
	s.Issued = p.Issued
	var expiry []int64
	err = eachReceived(v, p.account, v.Block.Time, func(_ identity.Account, at int64) bool {
		expiry = append(expiry, at)
		return true
	})
	if s.Received = int64(len(expiry)); s.Standing == Member && s.Needed > 0 && s.Received > 0 {
		s.CertifiedUntil = expiry[max(s.Received-s.Needed, 0)]
	}
	return err
}

// Certification is one in force, or one that waits. Times are Unix milliseconds.
type Certification struct {
	Issuer, Receiver identity.Account
	// IssuedAt is when it took effect, or was signed if it waits. ExpiresAt is
	// when it ends, or dies if it waits.
	IssuedAt, ExpiresAt int64
	// TurnAt is when one that waits should take effect, and else 0. It will die
	// first unless this is before ExpiresAt.
	TurnAt int64
}

// Received returns up to limit certifications of an identity, the soonest to expire first.
func Received(v *rule.View, a identity.Account, limit int) (list []Certification, err error) {
	err = eachReceived(v, a, v.Block.Time, func(issuer identity.Account, at int64) bool {
		if len(list) < limit {
			list = append(list, Certification{Issuer: issuer, Receiver: a, IssuedAt: at - v.Params.SigValidity*second, ExpiresAt: at})
		}
		return len(list) < limit
	})
	return list, err
}

// Issued returns an identity's certifications of others, at most sigStock.
func Issued(v *rule.View, a identity.Account) (list []Certification, err error) {
	err = certificates.Scan(v, a[:], nil, func(to []byte, c certificate) (bool, error) {
		if len(to) != accountSize {
			return false, rule.ErrDamaged
		}
		if at := c.expiresAt(v); v.Block.Time < at {
			list = append(list, Certification{Issuer: a, Receiver: identity.Account(to), IssuedAt: c.IssuedAt, ExpiresAt: at})
		}
		return true, nil
	})
	return list, err
}

// WaitingFrom returns the certifications that wait for an issuer's turns, in order.
func WaitingFrom(v *rule.View, issuer identity.Account) (list []Certification, err error) {
	p, _, err := personOf(v, issuer)
	turn := max(p.TurnAt, v.Block.Time)
	for _, w := range p.Waiting {
		dies := w.SignedAt + v.Params.SigWindow*second
		if v.Block.Time < dies {
			list = append(list, Certification{Issuer: issuer, Receiver: w.To, IssuedAt: w.SignedAt, ExpiresAt: dies, TurnAt: turn})
		}
		if turn < dies {
			turn += v.Params.SigPeriod * second
		}
	}
	return list, err
}

// WaitingFor returns up to limit certifications of an identity that wait for their turn.
func WaitingFor(v *rule.View, a identity.Account, limit int) (list []Certification, err error) {
	err = promised.Scan(v, a[:], nil, func(issuer []byte, _ int64) (bool, error) {
		if len(issuer) != accountSize {
			return false, rule.ErrDamaged
		}
		waiting, err := WaitingFrom(v, identity.Account(issuer))
		for _, c := range waiting {
			if c.Receiver == a && len(list) < limit {
				list = append(list, c)
			}
		}
		return len(list) < limit, err
	})
	return list, err
}
