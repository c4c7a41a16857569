package policy

import (
	"slices"
	"testing"
)

// A light node would read a fact that no gatherer lists as zero.
func TestEveryFactHasItsGatherer(t *testing.T) {
	listed := slices.Concat(coreFacts, poolFacts)
	for _, kind := range gatherers {
		listed = append(listed, kind.facts...)
	}
	for _, f := range facts {
		if !slices.Contains(listed, f) {
			t.Errorf("no gatherer lists %s", f.name)
		}
	}
}
