package policy

import (
	"fmt"
	"slices"
	"strings"
)

// Preset is a policy with a name, which stands for its text wherever a policy is taken.
type Preset struct {
	Name, Text string
	// Admits says whom it lets in.
	Admits string
}

// Sites store these names, so a released one never changes its text. Each has a bar.
var presets = []Preset{
	{"anyone", `authenticated`, "Every registered key"},
	{"lenient", `age >= duration("168h") && !distrusted && !convicted`, "Keys that are a week old, with nothing against them"},
	{"moderate", `trust >= 0.2 && !convicted`, "Those whom trusted people know"},
	{"strict", `wot.member && trust >= 0.3 && !convicted`, "Trusted members of the web of trust"},
	{"strictest", `wot.member && trust >= 0.6 && age >= duration("720h") && !convicted`, "Highly trusted members with a key 30 days old"},
}

// Named returns the named policies, from lenient to strict.
func Named() []Preset { return slices.Clone(presets) }

// expand returns the text that a name stands for, and any other text as it is.
func expand(text string) string {
	for _, p := range presets {
		if p.Name == strings.TrimSpace(text) {
			return p.Text
		}
	}
	return text
}

// unknownName words a name that is no fact.
func unknownName(name string) string {
	if text := expand(name); text != name {
		return fmt.Sprintf("the named policy %s stands only alone; to add to it, write it out as %s", name, text)
	}
	var factNames, presetNames []string
	for _, f := range facts {
		factNames = append(factNames, f.name)
	}
	for _, p := range presets {
		presetNames = append(presetNames, p.Name)
	}
	return fmt.Sprintf("there is no fact or function %q; the facts are %s; the named policies are %s", name, strings.Join(factNames, ", "), strings.Join(presetNames, ", "))
}
