package reputation

import (
	"bytes"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/wot"
)

// Candidate is an identity that could be challenged now.
type Candidate struct {
	Key     identity.PublicKey
	Balance int64
}

// sampleSlack is how many times the expected number of records a sample may read.
const sampleSlack = 4

// Candidates lists whom an issuer could challenge now: all others, or else a
// sample of up to size, whichever takes fewer reads. So the work grows only with
// the square root of the population. A member that is sheltered from a crowd
// gets other members if there are any, or the crowd would take its challenges.
//
// The sample is of those whose accounts follow from, which the caller picks at
// random. Accounts are hashes, so neighbours have nothing else in common.
func (l *Ledger) Candidates(issuer identity.Account, size int, from identity.Account) ([]Candidate, error) {
	t, err := l.totals()
	if err != nil || t.Present == 0 {
		return nil, err
	}
	interval, err := l.interval(issuer, t)
	if err != nil {
		return nil, err
	}
	s := &search{Ledger: l, counts: t, issuer: issuer}
	if interval < IntervalMillis(l.params, t.Present) {
		if err := s.sampleMembers(size, from); err != nil || len(s.found) > 0 {
			return s.found, err
		}
	}
	if budget := sampleSlack * uint64(size) * t.Identities / t.Present; t.Present <= budget {
		err = s.listPresent()
	} else {
		err = s.sampleAll(size, from, budget)
	}
	return s.found, err
}

// search gathers one issuer's candidates.
type search struct {
	*Ledger
	counts *totals
	issuer identity.Account
	found  []Candidate
}

func (s *search) consider(r *record) error {
	// Asking present first spares the wording of a refusal for most records.
	if r.account == s.issuer || !s.present(r) {
		return nil
	}
	err := s.checkTarget(r, s.counts)
	if err == nil {
		s.found = append(s.found, Candidate{r.key, r.balance})
	} else if refusal.CodeOf(err) != "" {
		return nil
	}
	return err
}

func (s *search) considerAccount(a identity.Account) error {
	r, err := s.listed(a)
	if err != nil {
		return err
	}
	return s.consider(r)
}

func (s *search) listPresent() error {
	return s.eachLease(s.counts, func(_ int64, a identity.Account) (bool, error) { return true, s.considerAccount(a) })
}

// sampleAll reads up to budget records. That is less than all, so wrapping round meets none twice.
func (s *search) sampleAll(size int, from identity.Account, budget uint64) error {
	wanting := func() bool { return budget > 0 && len(s.found) < size }
	for _, after := range [][]byte{accountKey(from), nil} {
		if !wanting() {
			break
		}
		err := s.state.Scan([]byte{accountPrefix}, after, func(_, raw []byte) (bool, error) {
			r, err := s.decode(raw)
			if err == nil {
				err = s.consider(r)
			}
			budget--
			return wanting(), err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// sampleMembers reads a page of the roll, and wraps round if that was its last.
func (s *search) sampleMembers(size int, from identity.Account) error {
	members, next, err := wot.Roll(s.View(), from, sampleSlack*size)
	if err == nil && next == nil {
		var first []identity.Account
		first, _, err = wot.Roll(s.View(), identity.Account{}, sampleSlack*size-len(members))
		for _, a := range first {
			if bytes.Compare(a[:], from[:]) <= 0 {
				members = append(members, a)
			}
		}
	}
	for _, a := range members {
		if err != nil || len(s.found) == size {
			break
		}
		err = s.considerAccount(a)
	}
	return err
}
