package reputation

import "github.com/repute-net/repute/chain/identity"

// Candidate is an identity that could be challenged now.
type Candidate struct {
	Key     identity.PublicKey
	Balance int64
}

// sampleSlack is how many times the expected number of records a sample may read.
const sampleSlack = 4

// Candidates lists the identities that could be challenged now: all of them,
// or else a sample of up to size, whichever takes fewer reads. So the work
// grows only with the square root of the population.
//
// The sample is of those whose accounts follow from, which the caller picks at
// random. Accounts are hashes, so neighbours have nothing else in common.
func (l *Ledger) Candidates(size int, from identity.Account) (list []Candidate, err error) {
	t, err := l.totals()
	if err != nil || t.Present == 0 {
		return nil, err
	}
	budget := sampleSlack * uint64(size) * t.Identities / t.Present
	if t.Present <= budget {
		err := l.eachChallengeable(func(key identity.PublicKey, balance int64) bool {
			list = append(list, Candidate{key, balance})
			return true
		})
		return list, err
	}
	// As budget < Present <= Identities, wrapping round meets no record twice.
	wanting := func() bool { return budget > 0 && len(list) < size }
	for _, after := range [][]byte{accountKey(from), nil} {
		if err != nil || !wanting() {
			break
		}
		err = l.state.Scan([]byte{accountPrefix}, after, func(_, raw []byte) (bool, error) {
			r, err := l.decode(raw)
			if err != nil {
				return false, err
			}
			// Asking present first spares the wording of a refusal for most records.
			if l.present(r) && l.checkTarget(r, t) == nil {
				list = append(list, Candidate{r.key, r.balance})
			}
			budget--
			return wanting(), nil
		})
	}
	return list, err
}
