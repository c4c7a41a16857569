package policy

import (
	"slices"
	"strings"
	"testing"

	"cel.dev/cel-go/cel"
	"cel.dev/cel-go/common/types"
	"cel.dev/cel-go/common/types/ref"
)

func trustedAt(millionths int64) Subject {
	s := member()
	s.trust = trustEvidence{rooted: true, amount: millionths, countsIn: 240, immatureFor: 8}
	return s
}

func TestTrustIsExplainedToTheMillionth(t *testing.T) {
	const when = " (a rating made now counts in about 1 h)"
	const gain = " more trust by being rated by identities that have some" + when
	expect(t, "trust >= 0.3", trustedAt(300_000), "trust is 0.3, which is at least 0.3", "")
	expect(t, "trust >= 0.3", trustedAt(100_000), "trust is 0.1; the policy needs at least 0.3", "gain 0.2"+gain)
	expect(t, "trust > 0.3", trustedAt(300_000), "trust is 0.3; the policy needs more than 0.3", "gain 0.000001"+gain)
	expect(t, "trust > 0", trustedAt(1), "trust is 0.000001, which is more than 0", "")
	expect(t, "trust > 0", trustedAt(0), "trust is 0; the policy needs more than 0", "get rated above 0 by an identity that has trust"+when)
	expect(t, "trust >= 1", trustedAt(0), "trust is 0; the policy needs at least 1", helpNone)
	expect(t, "trust > 0", member(), "trust is 0; the policy needs more than 0", helpNone)
	expect(t, "witness", trustedAt(250_000), "the identity is not trusted enough to witness; the policy needs it to be", "gain 0.05"+gain)
	expect(t, "mature && !distrusted", trustedAt(0), "the identity is not mature; the policy needs it to be", "wait about 2 min")
	if _, err := Compile("trust == 0"); err == nil || !strings.Contains(err.Error(), "0.0") {
		t.Errorf("got %v, want advice to write 0.0", err)
	}
}

func TestAFactsNameMayHaveDots(t *testing.T) {
	if _, err := compiler(); err != nil { // the shared language must not learn the extra fact
		t.Fatal(err)
	}
	defer func(own []*fact) { facts = own }(facts)
	facts = append(slices.Clip(facts), &fact{
		name: "some.member", kind: cel.BoolType, yes: "it is in", no: "it is out",
		read: func(Subject) ref.Val { return types.True },
	})
	language, err := newLanguage()
	if err != nil {
		t.Fatal(err)
	}
	p, err := compile(language, "some.member")
	if err != nil {
		t.Fatal(err)
	}
	if d := p.Decide(member()); !d.Allowed || !slices.Equal(d.Reasons, []string{"it is in"}) || string(d.Facts["some.member"]) != "true" {
		t.Errorf("got %+v", d)
	}
}
