package sponsor

import (
	"cmp"
	"slices"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// maxListed bounds the newcomers in a Standing.
const maxListed = 200

// Standing is an identity's record as a sponsor.
type Standing struct {
	// Obstacle is why it can't sponsor now, or nil.
	Obstacle *refusal.Error
	Trust    int64
	// Places is what is left of its budget, or of the common one if it shares that and it has less.
	Places int64
	// Kept is the share of its trust that its Strikes leave it.
	Strikes, Kept int64
	Invitations   []Invitation // the first to expire comes first
	// Newcomers holds the latest of all that it has Sponsored, newest first.
	Sponsored int64
	Newcomers []Newcomer
}

// Newcomer is a sponsorship with what became of it.
type Newcomer struct {
	Sponsorship
	Abusive bool
	// Cost is the share of the sponsor's trust that it takes now.
	Cost int64
}

// StandingOf reads an identity's record as a sponsor.
func StandingOf(v *rule.View, h *rule.Holder) (s Standing, err error) {
	table, err := v.Table()
	if err != nil {
		return s, err
	}
	b, _, err := budgets.Get(v, h.Account[:])
	if err != nil {
		return s, err
	}
	s.Trust, s.Sponsored = table.Trust(h.Account), b.Sponsored
	s.Places = b.Places.Saved(v.Block.Time, v.Params.SponsorIntervalSeconds*1000, v.Params.SponsorSavings)
	shared, err := commonBudget(v, h.Account)
	if err != nil {
		return s, err
	}
	if shared != nil {
		s.Places = min(s.Places, shared.Places.Saved(v.Block.Time, v.Params.SponsorIntervalSeconds*1000, v.Params.SponsorSavings))
	}
	if s.Obstacle, err = obstacle(v, h, b, shared); err != nil {
		return s, err
	}
	if s.Strikes, err = countStrikes(v, table, h.Account); err != nil {
		return s, err
	}
	s.Kept = kept(v.Params, s.Strikes)
	if s.Invitations, err = InvitationsOf(v, h); err != nil {
		return s, err
	}
	var strikes int64
	err = bySponsor.Scan(v, h.Account[:], nil, func(_ []byte, one Sponsorship) (bool, error) {
		n := Newcomer{Sponsorship: one, Abusive: foundAbusive(table, one.Newcomer)}
		if n.Abusive && n.liable(v) {
			n.Cost = kept(v.Params, strikes) - kept(v.Params, strikes+1)
			strikes++
		}
		s.Newcomers = append(s.Newcomers, n)
		return len(s.Newcomers) < maxListed, nil
	})
	return s, err
}

// InvitationsOf lists an identity's open invitations, the first to expire first.
func InvitationsOf(v *rule.View, h *rule.Holder) (open []Invitation, err error) {
	err = outstanding.Scan(v, h.Account[:], nil, func(_ []byte, i Invitation) (bool, error) {
		if v.Block.Time < i.Expires {
			open = append(open, i)
		}
		return true, nil
	})
	slices.SortStableFunc(open, func(a, b Invitation) int { return cmp.Compare(a.Expires, b.Expires) })
	return open, err
}

// obstacle returns the refusal that an invitation would meet.
func obstacle(v *rule.View, h *rule.Holder, b budget, shared *budget) (*refusal.Error, error) {
	err := cmp.Or(h.Permit(rule.ActiveKey), v.RequireMature(h), qualify(v, h), b.take(v, h), takeInCommon(v, h, shared))
	if why, refused := refusal.As(err); refused {
		return why, nil
	}
	return nil, err
}
