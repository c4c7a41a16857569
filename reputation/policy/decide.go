package policy

import (
	"encoding/json"
	"fmt"
	"time"

	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"

	"github.com/repute-net/repute/reputation/rule"
)

const (
	helpRegister = "register this key"
	helpRevoked  = "ask a jury to reinstate it with `repute appeal`, or start again with a new key; registering a revoked one changes nothing"
	helpRetired  = "start again with a new key; no jury can reinstate an identity that revoked itself"
	helpNoJuries = "start again with a new key; this network has no juries to reinstate a revoked identity"
	helpFrozen   = "use the identity's present main key, or one of its active devices"
	helpHeadless = "use the identity's main key, or one of its active devices"
	helpNone     = "ask whoever set the policy, since neither work nor waiting meets it"
)

// Decision is a policy's answer about one subject.
type Decision struct {
	Allowed bool
	// Facts holds those that the policy reads. A duration is in seconds.
	Facts map[string]json.RawMessage
	// Reasons words the clauses that decided: those passed if the subject is
	// allowed, and those failed if not.
	Reasons []string
	// Help lists the steps that would together turn a denial.
	Help []string
}

// Decide applies the policy. It denies an unregistered or revoked key whatever
// the policy says, since such a key meets the likes of `ignored == 0`.
func (p *Policy) Decide(s Subject) Decision {
	d := p.evaluate(s)
	switch {
	case !s.Registered:
		help := append([]string{helpRegister}, p.evaluate(s.onceRegistered()).Help...)
		d.bar("the key is not registered", "an unregistered key", help)
	case s.Identity.Retired:
		d.bar("the identity is revoked", "a revoked identity", []string{helpRetired})
	case s.noJuries:
		d.bar("the identity is revoked", "a revoked identity", []string{helpNoJuries})
	case s.Identity.Revoked:
		d.bar("the identity is revoked", "a revoked identity", []string{helpRevoked})
	case s.Identity.Role == rule.Frozen:
		d.bar("the key is frozen: it was replaced or removed", "a frozen key", []string{helpFrozen})
	case s.Identity.Role == rule.Headless:
		d.bar("the key is a headless device's, which only keeps presence and answers challenges", "a headless device", []string{helpHeadless})
	}
	d.Facts = make(map[string]json.RawMessage, len(p.used))
	for _, f := range p.used {
		d.Facts[f.name] = encode(f.read(s))
	}
	return d
}

// bar replaces the clauses' reasons, which would only distract from this one.
func (d *Decision) bar(reason, who string, help []string) {
	reasons := []string{reason}
	if d.Allowed {
		reasons = append(reasons, "the policy alone would let it in, but "+who+" is never allowed")
	}
	*d = Decision{Reasons: reasons, Help: help}
}

// evaluate leaves the answer to CEL alone; the explanation only reads its trace.
func (p *Policy) evaluate(s Subject) Decision {
	if denial, unknown := p.unknownPools(s); unknown {
		return denial
	}
	result, details, err := p.program.Eval(p.bind(s))
	if err != nil {
		return Decision{
			Reasons: []string{fmt.Sprintf("the policy can't be evaluated for this identity: %v", err)},
			Help:    []string{"ask whoever set the policy to correct it"},
		}
	}
	x := explainer{subject: s, source: p.tree.SourceInfo(), trace: details.State(), known: map[question]account{}}
	why := x.explain(p.tree.Expr(), true)
	d := Decision{Allowed: result == types.True, Reasons: why.reasons, Help: why.steps}
	if !d.Allowed && len(d.Help) == 0 {
		d.Help = []string{helpNone}
	}
	return d
}

func (p *Policy) bind(s Subject) map[string]any {
	values := make(map[string]any, len(p.used))
	for _, f := range p.used {
		values[f.name] = f.read(s)
	}
	if len(p.records) > 0 {
		values[poolFact.name] = poolFact.read(s)
	}
	return values
}

func encode(value ref.Val) json.RawMessage {
	native := value.Value()
	if d, ok := native.(time.Duration); ok {
		native = int64(d / time.Second)
	}
	raw, _ := json.Marshal(native) // facts are booleans, finite numbers and lists of names
	return raw
}
