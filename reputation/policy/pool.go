package policy

import (
	"fmt"
	"strings"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
)

// poolEvidence holds the pools that a policy names and that exist, in the policy's order.
type poolEvidence []poolStanding

// poolStanding is a pool's record, and where the subject stands in it.
type poolStanding struct {
	record                   pool.Pool
	member, destroyed, asked bool
}

// poolField is one part of a pool's public record.
type poolField struct {
	name string
	kind *cel.Type
	read func(pool.Pool) ref.Val
}

var poolFields = []*poolField{
	{"members", cel.IntType, func(p pool.Pool) ref.Val { return types.Int(p.Members) }},
	// Whole credits, as the fact credits is.
	{"fund", cel.IntType, func(p pool.Pool) ref.Val { return types.Int(p.Fund / credit.One) }},
	{"fee", cel.IntType, func(p pool.Pool) ref.Val { return types.Int(p.Fee / credit.One) }},
	{"proofs", cel.IntType, func(p pool.Pool) ref.Val { return types.Int(p.Proofs) }},
	{"destroyed", cel.IntType, func(p pool.Pool) ref.Val { return types.Int(p.Destroyed) }},
	{"destroyed_share", cel.DoubleType, func(p pool.Pool) ref.Val { return fraction(p.ShareDestroyed()) }},
}

var (
	poolsFact = &fact{name: "pools", kind: cel.ListType(cel.StringType), read: func(s Subject) ref.Val {
		names := []string{}
		for _, standing := range s.pool {
			if standing.member {
				names = append(names, standing.record.Name)
			}
		}
		return types.NewStringList(types.DefaultTypeAdapter, names)
	}}
	poolFact = &fact{name: "pool", kind: cel.MapType(cel.StringType, poolType), read: func(s Subject) ref.Val {
		records := map[ref.Val]ref.Val{}
		for _, standing := range s.pool {
			fields := map[ref.Val]ref.Val{}
			for _, f := range poolFields {
				fields[types.String(f.name)] = f.read(standing.record)
			}
			records[types.String(standing.record.Name)] = types.NewRefValMap(types.DefaultTypeAdapter, fields)
		}
		return types.NewRefValMap(types.DefaultTypeAdapter, records)
	}}
	poolFacts = []*fact{poolsFact, poolFact}
)

func poolFieldNamed(name string) *poolField {
	for _, f := range poolFields {
		if f.name == name {
			return f
		}
	}
	return nil
}

func poolFieldNames() string {
	names := make([]string, len(poolFields))
	for i, f := range poolFields {
		names[i] = f.name
	}
	return strings.Join(names, ", ")
}

// of makes a fact of one pool's field. No effort of the subject raises it.
func (f *poolField) of(name string) *fact {
	return &fact{name: fmt.Sprintf("pool[%q].%s", name, f.name), kind: f.kind, read: func(s Subject) ref.Val {
		standing, _ := s.pool.find(name)
		return f.read(standing.record)
	}}
}

func (e poolEvidence) find(name string) (poolStanding, bool) {
	for _, standing := range e {
		if standing.record.Name == name {
			return standing, true
		}
	}
	return poolStanding{}, false
}

// memberOfAll is the evidence on which a policy costs most.
func memberOfAll(names []string) (e poolEvidence) {
	for _, name := range names {
		e = append(e, poolStanding{record: pool.Pool{Name: name}, member: true})
	}
	return e
}

func noSuchPool(name string) string { return fmt.Sprintf("there is no pool named %q", name) }

// unknownPools denies if a record that the policy reads is missing. Zeros in its
// place would meet the likes of pool["clb"].proofs == 0.
func (p *Policy) unknownPools(s Subject) (denial Decision, unknown bool) {
	for _, name := range p.records {
		if _, found := s.pool.find(name); !found {
			denial.Reasons, denial.Help = append(denial.Reasons, noSuchPool(name)), []string{"ask whoever set the policy to correct it"}
		}
	}
	return denial, len(denial.Reasons) > 0
}

// explain words "NAME" in pools.
func (e poolEvidence) explain(name string, want bool) account {
	standing, found := e.find(name)
	reason := "the identity has no place in the pool " + name
	step := fmt.Sprintf("ask for a place with `repute pool request %s`, for a fee of %s credits", name, standing.record.Fee)
	switch {
	case !found:
		return account{met: !want, reasons: []string{noSuchPool(name)}}
	case standing.member:
		reason = "the identity has a place in the pool " + name
	case standing.asked:
		step = fmt.Sprintf("wait for the operator of %s, %s, to accept the request", name, standing.record.Operator.Words())
	case standing.destroyed:
		reason = "a Sybil proof destroyed the identity's place in the pool " + name
	}
	switch {
	case standing.member == want:
		return account{met: true, reasons: []string{reason}}
	case standing.member:
		return account{reasons: []string{reason + "; the policy needs it to have none"}}
	}
	return account{reasons: []string{reason + "; the policy needs one"}, steps: []string{step}}
}

func (s *Subject) gatherPools(v *rule.View, names []string) error {
	for _, name := range names {
		record, err := pool.Named(v, name)
		if refusal.CodeOf(err) == pool.NoSuchPool {
			continue
		}
		standing := poolStanding{record: record}
		if err == nil && s.Registered {
			err = standing.gather(v, s)
		}
		if err != nil {
			return err
		}
		s.pool = append(s.pool, standing)
	}
	return nil
}

func (p *poolStanding) gather(v *rule.View, s *Subject) (err error) {
	name, a := p.record.Name, s.Identity.Account
	if p.member, err = pool.IsMember(v, name, a); err != nil || p.member {
		return err
	}
	place, _, err := pool.PlaceOf(v, name, a)
	if err != nil {
		return err
	}
	p.destroyed = place.Destroyed
	_, p.asked, err = pool.RequestOf(v, name, a)
	return err
}
