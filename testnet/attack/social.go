package attack

import (
	"fmt"

	"github.com/repute-net/repute/reputation/stored"
	"github.com/repute-net/repute/reputation/trust"
	"github.com/repute-net/repute/reputation/vouch"
	"github.com/repute-net/repute/reputation/wot"
)

const (
	renewalLead   = 60 * day
	recertifyDays = 540
	vouchDays     = 30
)

// socialize has the honest keep up their membership, and certify, rate and vouch for their friends.
func (t *town) socialize() error {
	status := make([]wot.Status, len(t.people))
	for n := range t.people {
		if p := &t.people[n]; p.joined && p.has != browserKey {
			var err error
			if status[n], err = t.askMembership(n); err != nil {
				return err
			}
		}
	}
	for n := range t.people {
		p := &t.people[n]
		if !p.signs() {
			continue
		}
		err := t.rate(p)
		if err == nil {
			err = t.vouchForFriend(p)
		}
		if s := status[n]; err == nil && s.Standing == wot.Member && s.NextTurn == 0 && s.StockLeft > 0 {
			err = t.certifyFriend(p, status)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// askMembership declares or renews if that is due.
func (t *town) askMembership(n int) (wot.Status, error) {
	p := &t.people[n]
	s, err := wot.StatusOf(t.View(), p.account())
	switch {
	case err != nil || s.Asked:
		return s, err
	case s.Standing == wot.Member && s.ExpiresAt > t.Now().Add(renewalLead).UnixMilli():
		return s, nil
	case s.Standing == wot.Member || s.Standing == wot.Former:
		_, err = t.try(p.key, wot.RenewDraft())
	default:
		p.declared = t.day
		_, err = t.try(p.key, wot.DeclareDraft(fmt.Sprint("person", n)))
	}
	if err != nil {
		return s, err
	}
	return wot.StatusOf(t.View(), p.account())
}

// certifyFriend spends a turn on the friend who is nearest to getting in, or else on a member.
func (t *town) certifyFriend(p *person, status []wot.Status) error {
	var best *tie
	var bestNeed int64
	for i := range p.ties {
		friend := &p.ties[i]
		s, need := status[friend.to], int64(1)
		stands := friend.certified >= t.people[friend.to].declared && t.day-friend.certified < recertifyDays
		if stands || friend.rating < 0 || s.Standing != wot.Member && !s.Asked {
			continue
		}
		if s.Standing != wot.Member && s.Received < s.Needed {
			need = 2 + s.Received
		}
		if need > bestNeed {
			best, bestNeed = friend, need
		}
	}
	if best == nil {
		return nil
	}
	done, err := t.try(p.key, wot.CertifyDraft(t.people[best.to].key.Public()))
	if done {
		best.certified = t.day
		status[best.to].Received++
	}
	return err
}

func (t *town) rate(p *person) (err error) {
	for i := range p.ties {
		friend := &p.ties[i]
		if other := &t.people[friend.to]; friend.rating != 0 && !friend.rated && other.joined {
			// A refusal is of a rater who is too new or too quick, and holds for the rest.
			if friend.rated, err = t.try(p.key, trust.RatingDraft(other.key.Public(), friend.rating)); !friend.rated {
				return err
			}
		}
	}
	return nil
}

// vouchForFriend goes round a person's friends, one a month.
func (t *town) vouchForFriend(p *person) error {
	if t.day-p.vouched < vouchDays {
		return nil
	}
	for range p.ties {
		p.vouches++
		friend := p.ties[p.vouches%len(p.ties)]
		if other := &t.people[friend.to]; friend.rating >= 0 && other.joined {
			p.vouched = t.day
			_, err := t.try(p.key, vouch.Draft(other.key.Public(), stored.General, vouch.EpochAt(t.Now().UnixMilli())))
			return err
		}
	}
	return nil
}
