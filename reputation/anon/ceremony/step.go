package ceremony

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	// MinContributions is what a phase needs before its seal.
	MinContributions = 2
	// maxContributions bounds a phase, and so the work of verifying.
	maxContributions = 100

	maxSteps       = 1 + 2*(maxContributions+1)
	maxNameBytes   = 100
	minBeaconBytes = 16
	maxBeaconBytes = 128
	maxHeaderBytes = 1 << 10
)

// Kind is what a step does.
type Kind string

// A transcript is an opening and two phases: contributions, then a seal.
const (
	Opening      Kind = "opening"
	Contribution Kind = "contribution"
	Seal         Kind = "seal"
)

// Header is the first line of a step's file, as JSON. The payload follows it.
type Header struct {
	Kind  Kind `json:"kind"`
	Phase int  `json:"phase,omitempty"`
	// Previous is the hash of the step before. In the opening it is random, so
	// that no step fits two ceremonies.
	Previous string `json:"previous"`
	// Circuit is the digest of the constraints, in the opening.
	Circuit string `json:"circuit,omitempty"`
	// Name is the ceremony's in the opening, and otherwise the contributor's.
	Name   string `json:"name,omitempty"`
	Beacon string `json:"beacon,omitempty"`
}

// Step is one file of a transcript.
type Step struct {
	Number int `json:"number"`
	Header
	// Hash is the SHA-256 of the file, which fixes every earlier one too.
	Hash string `json:"hash"`
}

// Fault names the step at which a transcript is false.
type Fault struct {
	Step   int    `json:"step"`
	Reason string `json:"reason"`
}

func (f *Fault) Error() string {
	return fmt.Sprintf("step %d (%s) is bad: %s", f.Step, stepFile(f.Step), f.Reason)
}

func hashOf(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

func (h Header) line() []byte {
	line, _ := json.Marshal(h) // strings and numbers never fail
	return append(line, '\n')
}

// binding stands in for the previous state's challenge, which gnark hashes into
// the next. That ties a contributor's proof to the name and the transcript.
func (h Header) binding() []byte {
	sum := sha256.Sum256(h.line())
	return sum[:]
}

// parseStep admits one spelling of a header, so that every reader sees the same.
func parseStep(file []byte) (h Header, payload []byte, err error) {
	line := file[:bytes.IndexByte(file[:min(len(file), maxHeaderBytes)], '\n')+1]
	if json.Unmarshal(line, &h) != nil || !bytes.Equal(line, h.line()) {
		return Header{}, nil, errors.New("its first line is not a step's header; copy the file again, as binary data")
	}
	return h, file[len(line):], nil
}

// CheckName refuses a name that could hide text or garble a terminal.
func CheckName(name string) error {
	hidden := strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsPrint(r) })
	if name == "" || len(name) > maxNameBytes || !utf8.ValidString(name) || hidden || name != strings.TrimSpace(name) {
		return fmt.Errorf("a name is one line of 1 to %d bytes of printable text, with no space at either end", maxNameBytes)
	}
	return nil
}

// ParseBeacon reads a beacon's value from hex.
func ParseBeacon(text string) ([]byte, error) {
	value, err := hex.DecodeString(strings.TrimPrefix(strings.TrimSpace(text), "0x"))
	if err != nil || len(value) < minBeaconBytes || len(value) > maxBeaconBytes {
		return nil, fmt.Errorf("a beacon is %d to %d bytes, in hex", minBeaconBytes, maxBeaconBytes)
	}
	return value, nil
}

// Transcript is the steps of a ceremony so far.
type Transcript []Step

// Phase is 1 or 2 while that phase is open, and 3 after both.
func (t Transcript) Phase() int {
	if len(t) == 0 {
		return 1
	}
	last := t[len(t)-1]
	if last.Kind == Contribution {
		return last.Phase
	}
	return last.Phase + 1
}

// Finished reports whether both phases are sealed.
func (t Transcript) Finished() bool { return t.Phase() > 2 }

// Contributions returns those to the open phase.
func (t Transcript) Contributions() []Step {
	first := len(t)
	for first > 0 && t[first-1].Kind == Contribution {
		first--
	}
	return t[first:]
}

// following returns the header of a next step, but for its name or beacon.
func (t Transcript) following(kind Kind) Header {
	return Header{Kind: kind, Phase: t.Phase(), Previous: t[len(t)-1].Hash}
}

// admit holds the rules of order, for new steps and for those read from files.
func (t Transcript) admit(h Header) error {
	if len(t) == 0 {
		if h != (Header{Kind: Opening, Previous: h.Previous, Circuit: h.Circuit, Name: h.Name}) {
			return errors.New("it is not an opening")
		}
		return CheckName(h.Name)
	}
	want := t.following(h.Kind)
	switch {
	case t.Finished():
		return errors.New("the ceremony is finished, and takes no more steps")
	case h.Previous != want.Previous:
		return fmt.Errorf("it does not follow step %d: a step was changed, dropped or moved, or is from another ceremony", len(t)-1)
	}
	var err error
	switch h.Kind {
	case Contribution:
		want.Name, err = h.Name, t.admitContributor(h.Name)
	case Seal:
		want.Beacon, err = h.Beacon, t.admitBeacon(h.Beacon)
	default:
		err = errors.New("it is neither a contribution nor a seal")
	}
	if err == nil && h != want {
		err = fmt.Errorf("its header is not that of a %s in phase %d", h.Kind, want.Phase)
	}
	return err
}

func (t Transcript) admitContributor(name string) error {
	earlier := t.Contributions()
	if len(earlier) >= maxContributions {
		return fmt.Errorf("phase %d has %d contributions, the most it takes; seal it", t.Phase(), maxContributions)
	}
	if slices.ContainsFunc(earlier, func(s Step) bool { return s.Name == name }) {
		return fmt.Errorf("%q has already contributed to phase %d", name, t.Phase())
	}
	return CheckName(name)
}

func (t Transcript) admitBeacon(beacon string) error {
	if count := len(t.Contributions()); count < MinContributions {
		return fmt.Errorf("a seal needs at least %d contributions, and phase %d has %d", MinContributions, t.Phase(), count)
	}
	value, err := ParseBeacon(beacon)
	switch {
	case err != nil:
		return err
	case hex.EncodeToString(value) != beacon:
		return errors.New("its beacon is not in plain lower-case hex")
	case slices.ContainsFunc(t, func(s Step) bool { return s.Beacon == beacon }):
		return errors.New("this beacon sealed phase 1, so the contributors to phase 2 knew it; take a later one")
	}
	return nil
}
