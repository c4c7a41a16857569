package policy

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

func TestAFactThatCountsRecordsIsRefusedByNameAndPlace(t *testing.T) {
	for text, want := range map[string]string{
		"authenticated && wot.member":            "can't judge wot.member,",
		"authenticated && convictions == 0":      "can't judge convictions,",
		"authenticated && malicious_reports < 1": "can't judge malicious_reports,",
	} {
		p, err := Compile(text)
		if err != nil {
			t.Fatal(err)
		}
		mistake, ok := errors.AsType[*Error](p.Provable())
		if !ok || !strings.Contains(mistake.Message, want) || mistake.Column < len("authenticated && ") {
			t.Errorf("%s: %v", text, p.Provable())
		}
	}
}

// A new kind of evidence must be sorted, here and in docs/light-node.md.
func TestEveryOtherFactIsProvable(t *testing.T) {
	left := slices.Clone(facts)
	for _, kind := range provable {
		left = slices.DeleteFunc(left, func(f *fact) bool { return slices.Contains(kind.facts, f) })
	}
	if want := slices.Concat(wotFacts, juryFactNamed("convictions"), juryFactNamed("malicious_reports")); !slices.Equal(left, want) {
		t.Errorf("%d facts are unprovable, want %d", len(left), len(want))
	}
}
