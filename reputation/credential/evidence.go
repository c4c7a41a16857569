package credential

import (
	"cmp"
	"slices"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
)

// Evidence is an anchor, with what it counts for now.
type Evidence struct {
	Event event.ID
	// Issuer is a did:web, or an identity's four words.
	Issuer string
	Class  string
	// Personhood says that it feeds K, and not A.
	Personhood bool
	// Weight is in millionths. It is 0 if the credential is revoked, expired or unaccredited.
	Weight int64
	Why    string

	Commitment rule.Hex32
	Index      int64
	Expires    int64 // Unix seconds
	Revoked    bool
}

// Standing is what an issuer's word is worth. Shares are in millionths.
type Standing struct {
	// Classes is empty for an issuer that is not accredited.
	Classes    []string
	Reputation int64
	// Weight is the ruleset's, times the reputation, and lower if the list is Stale.
	Weight int64
	Epoch  int64
	// AnnouncedAt and StaleAt are in Unix milliseconds, and 0 before the first announcement.
	AnnouncedAt, StaleAt int64
	Stale                bool
	// MayAnnounce is false while the issuer has used up its announcements.
	MayAnnounce bool
	// Revoked says that the identity behind a did:key is.
	Revoked bool
}

// scale weighs anchors in one view, and reads each issuer once.
type scale struct {
	view       *rule.View
	accredited []Accreditation
	standings  map[Issuer]Standing
}

// StandingOf reads an issuer's standing.
func StandingOf(v *rule.View, i Issuer) (Standing, error) { return (&scale{view: v}).standing(i) }

func (s *scale) standing(i Issuer) (st Standing, err error) {
	if s.standings == nil {
		if s.accredited, err = Accredited(s.view); err != nil {
			return st, err
		}
		s.standings = map[Issuer]Standing{}
	}
	st, known := s.standings[i]
	if !known {
		if st, err = s.read(i); err == nil {
			s.standings[i] = st
		}
	}
	return st, err
}

func (s *scale) read(i Issuer) (Standing, error) {
	v := s.view
	record, _, err := issuers.Get(v, i.key())
	if err != nil {
		return Standing{}, err
	}
	st := Standing{Reputation: record.reputation(v), Epoch: record.Epoch, AnnouncedAt: record.AnnouncedAt}
	st.MayAnnounce = record.Allowance.Saved(v.Block.Time, v.Params.AnnounceIntervalSeconds*1000, v.Params.AnnounceSavings) > 0
	rules, err := ruleset.Active(v)
	if refusal.CodeOf(err) == rule.NoRootOfTrust {
		return st, nil
	} else if err != nil {
		return st, err
	}
	if record.Epoch > 0 {
		st.StaleAt = record.AnnouncedAt + days(v.Params, rules.StatusTTLDays)
	}
	st.Stale = v.Block.Time >= st.StaleAt
	line := slices.IndexFunc(s.accredited, func(a Accreditation) bool { return a.Issuer == i })
	if line < 0 {
		return st, nil
	}
	st.Classes = s.accredited[line].Classes
	if a, ok := i.Account(); ok {
		if h, err := v.Holder(a); err == nil && h.Revoked {
			st.Revoked = true
			return st, nil
		} else if err != nil && refusal.CodeOf(err) != rule.NotRegistered {
			return st, err
		}
	}
	st.Weight = max(s.accredited[line].Weight*st.Reputation/rule.One, v.Params.IssuerMinWeight)
	if st.Stale {
		st.Weight = st.Weight * int64(rules.StaleFactor) / rule.One
	}
	return st, nil
}

func (s *scale) weigh(a anchor) (Evidence, error) {
	e := Evidence{
		Event: a.Event, Issuer: a.Issuer.Label(), Class: a.Class, Personhood: showsPersonhood(a.Class),
		Commitment: a.Commitment, Index: a.Index, Expires: a.Expires,
	}
	issuer, err := s.standing(a.Issuer)
	if err != nil {
		return e, err
	}
	if e.Revoked, err = IsRevoked(s.view, a.Issuer, a.Index); err != nil {
		return e, err
	}
	switch {
	case e.Revoked:
		e.Why = "its issuer revoked it"
	case a.expired(s.view):
		e.Why = "it has expired"
	case !slices.Contains(issuer.Classes, a.Class):
		e.Why = "the ruleset does not accredit its issuer for " + a.Class
	case issuer.Revoked:
		e.Why = "its issuer's identity is revoked"
	case issuer.Stale:
		e.Weight, e.Why = issuer.Weight, "it counts for less, as its issuer's status list is stale"
	case issuer.Reputation < rule.One:
		e.Weight, e.Why = issuer.Weight, "it is valid, and juries have convicted holders of its issuer's credentials"
	default:
		e.Weight, e.Why = issuer.Weight, "it is valid, and its issuer is accredited"
	}
	return e, nil
}

// Of lists a holder's anchors, oldest first.
func Of(v *rule.View, holder identity.Account) ([]Evidence, error) {
	h, _, err := holdings.Get(v, holder[:])
	if err != nil {
		return nil, err
	}
	s, all := &scale{view: v}, make([]Evidence, len(h.Anchors))
	for i, a := range h.Anchors {
		if all[i], err = s.weigh(a); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// Each visits every anchor, in the order of the holders' accounts.
func Each(v *rule.View, visit func(holder identity.Account, e Evidence) error) error {
	s := &scale{view: v}
	return holdings.Scan(v, nil, nil, func(key []byte, h holding) (bool, error) {
		if len(key) != len(identity.Account{}) {
			return false, rule.ErrDamaged
		}
		for _, a := range h.Anchors {
			e, err := s.weigh(a)
			if err == nil {
				err = visit(identity.Account(key), e)
			}
			if err != nil {
				return false, err
			}
		}
		return true, nil
	})
}

// At returns the anchor that holds an index of an issuer's list, with its holder.
func At(v *rule.View, i Issuer, index int64) (holder identity.Account, e Evidence, found bool, err error) {
	if holder, found, err = places.Get(v, i.key(), number(index)); !found {
		return holder, e, false, err
	}
	h, _, err := holdings.Get(v, holder[:])
	at := slices.IndexFunc(h.Anchors, func(a anchor) bool { return a.Issuer == i && a.Index == index })
	if at < 0 {
		return holder, e, false, cmp.Or(err, rule.ErrDamaged)
	}
	e, err = (&scale{view: v}).weigh(h.Anchors[at])
	return holder, e, true, err
}

// Standings is StandingOf for many issuers, at the cost of one pass over the ruleset.
func Standings(v *rule.View, all []Issuer) (standings []Standing, err error) {
	s, standings := &scale{view: v}, make([]Standing, len(all))
	for n, i := range all {
		if standings[n], err = s.standing(i); err != nil {
			return nil, err
		}
	}
	return standings, nil
}
