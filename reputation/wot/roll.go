package wot

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// maxRollScan bounds the records that one page reads, however few are members'.
const maxRollScan = 2000

// Roll returns up to limit members whose accounts come after one, and where the
// next page starts, if there may be one. A short page need not be the last.
func Roll(v *rule.View, after identity.Account, limit int) (members []identity.Account, next *identity.Account, err error) {
	last, read := after, 0
	err = people.Scan(v, nil, after[:], func(key []byte, p person) (bool, error) {
		if len(key) != accountSize {
			return false, rule.ErrDamaged
		}
		if read++; len(members) == limit || read > maxRollScan {
			next = &last
			return false, nil
		}
		if last = identity.Account(key); !p.Member {
			return true, nil
		}
		member, err := IsMember(v, last)
		if member {
			members = append(members, last)
		}
		return true, err
	})
	return members, next, err
}

// Certifiers returns up to limit members who could add a certification of an
// identity that needs no more sentries. Those near it come first, as they are
// the likeliest to know its holder.
func Certifiers(v *rule.View, a identity.Account, limit int) (list []Helper, err error) {
	const steps, weighedForEach = 2, 4
	near, err := nearby(v, a, steps, weighedForEach*limit)
	if err != nil {
		return nil, err
	}
	others, _, err := Roll(v, identity.Account{}, weighedForEach*limit)
	if err != nil {
		return nil, err
	}
	seen := map[identity.Account]bool{a: true}
	for _, issuer := range append(near, others...) {
		if seen[issuer] || len(list) == limit {
			continue
		}
		seen[issuer] = true
		able, err := couldAdd(v, issuer, a)
		if err != nil {
			return nil, err
		}
		if able {
			list = append(list, Helper{Account: issuer})
		}
	}
	return list, nil
}

// nearby returns up to limit identities within some certifications of one, in
// either direction, the centre and the nearest first.
func nearby(v *rule.View, centre identity.Account, steps, limit int) ([]identity.Account, error) {
	found, stepsTo := []identity.Account{centre}, map[identity.Account]int{centre: 0}
	for i := 0; i < len(found) && len(found) < limit && stepsTo[found[i]] < steps; i++ {
		in, err := Received(v, found[i], limit)
		if err != nil {
			return nil, err
		}
		out, err := Issued(v, found[i])
		if err != nil {
			return nil, err
		}
		for _, c := range append(in, out...) {
			for _, a := range [...]identity.Account{c.Issuer, c.Receiver} {
				if _, seen := stepsTo[a]; !seen && len(found) < limit {
					found, stepsTo[a] = append(found, a), stepsTo[found[i]]+1
				}
			}
		}
	}
	return found, nil
}

func couldAdd(v *rule.View, issuer, to identity.Account) (bool, error) {
	if c, found, err := certificates.Get(v, issuer[:], to[:]); err != nil || found && v.Block.Time < c.expiresAt(v) {
		return false, err
	}
	p, _, err := personOf(v, issuer)
	if err != nil {
		return false, err
	}
	return couldCertify(v, p.Node, to)
}
