package policy_test

import (
	"strings"
	"testing"

	"github.com/repute-net/repute/reputation/policy"
)

func TestANameStandsForItsTextAndHasABar(t *testing.T) {
	for _, named := range policy.Named() {
		byName, err := policy.Compile(" " + named.Name + "\n")
		if err != nil {
			t.Fatal(err)
		}
		written, err := policy.Compile(named.Text)
		if err != nil {
			t.Fatal(err)
		}
		want, _ := written.Bar()
		if got, err := byName.Bar(); err != nil || got != want {
			t.Errorf("%s has the bar %+v (%v), and its text %+v", named.Name, got, err, want)
		}
	}
}

func TestAMisusedNameSaysWhatToWrite(t *testing.T) {
	for text, want := range map[string]string{
		"strcit":            "the named policies are anyone, lenient, moderate, strict, strictest",
		"strict && present": "stands only alone; to add to it, write it out as wot.member && ",
	} {
		if _, err := policy.Compile(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", text, err)
		}
	}
}
