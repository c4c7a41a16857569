package ceremony

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	curve "github.com/consensys/gnark-crypto/ecc/bn254"
)

// draft is a step that a test may change.
type draft struct {
	Header
	payload []byte
}

func drafts(t *testing.T, c *Ceremony) (all []draft) {
	t.Helper()
	steps, err := c.Read()
	check(t, err)
	for _, s := range steps {
		payload, err := c.payload(s)
		check(t, err)
		all = append(all, draft{s.Header, payload})
	}
	return all
}

// copied writes steps to a new folder, beside c's keys. With relink it mends the
// hashes between them, as a forger would.
func copied(t *testing.T, c *Ceremony, steps []draft, relink bool) *Ceremony {
	t.Helper()
	to := In(t.TempDir(), c.system)
	var file []byte
	for i, s := range steps {
		if relink && i > 0 {
			s.Previous = hashOf(file)
		}
		file = append(s.line(), s.payload...)
		check(t, os.WriteFile(to.path(i), file, 0o600))
	}
	for _, name := range []string{keysFile, provingKeyFile} {
		copyFile(t, c, to, name)
	}
	return to
}

func copyFile(t *testing.T, from, to *Ceremony, name string) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(from.dir, name))
	check(t, err)
	check(t, os.WriteFile(filepath.Join(to.dir, name), data, 0o600))
}

func blames(t *testing.T, c *Ceremony, step int, reason string) {
	t.Helper()
	steps, err := c.Verify()
	if fault, ok := errors.AsType[*Fault](err); !ok || fault.Step != step || len(steps) != step || !strings.Contains(fault.Reason, reason) {
		t.Errorf("%d steps hold, and then %v; wanted step %d and %q", len(steps), err, step, reason)
	}
}

// at returns a payload from the start of one field.
func at(l layout, payload []byte, field int) []byte { return payload[l[:field].size():] }

// outsideG2 encodes a point of the twist that is not in the group.
func outsideG2() []byte {
	encoded := make([]byte, curve.SizeOfG2AffineCompressed)
	encoded[0] = 0b10 << 6
	for {
		encoded[len(encoded)-1]++
		if curve.NewDecoder(bytes.NewReader(encoded), curve.NoSubgroupChecks()).Decode(new(curve.G2Affine)) == nil {
			return encoded
		}
	}
}

func TestVerifyNamesTheFirstTamperedStep(t *testing.T) {
	c, other := held(t, 9), held(t, 9)
	foreign := drafts(t, other)
	const negate = 1 << 6 // turns a compressed point into its inverse
	for name, test := range map[string]struct {
		step   int
		reason string
		tamper func(d []draft)
	}{
		"changed power":      {2, "pairing mismatch", func(d []draft) { at(c.phase1, d[2].payload, 8)[3*32] ^= negate }},
		"changed delta":      {6, "update inconsistent", func(d []draft) { at(c.phase2, d[6].payload, 1)[0] ^= negate }},
		"changed key":        {7, "update inconsistent", func(d []draft) { at(c.phase2, d[7].payload, 5)[0] ^= negate }},
		"renamed in phase 1": {3, "for this name", func(d []draft) { d[3].Name = "Eve" }},
		"renamed in phase 2": {5, "for this name", func(d []draft) { d[5].Name = "Eve" }},
		"retitled":           {1, "step", func(d []draft) { d[0].Name = "Other" }},
		"dropped":            {2, "step", func(d []draft) { copy(d[2:], d[3:]) }},
		"last one dropped":   {3, "", func(d []draft) { copy(d[3:], d[4:]) }},
		"reordered":          {5, "step", func(d []draft) { d[5], d[6] = d[6], d[5] }},
		"foreign first":      {1, "step", func(d []draft) { d[1] = foreign[1] }},
		"foreign in phase 2": {5, "step", func(d []draft) { d[5] = foreign[5] }},
		"foreign seal":       {4, "not what its beacon", func(d []draft) { d[4].payload = foreign[4].payload }},
		"other first beacon": {4, "not what its beacon", func(d []draft) { d[4].Beacon = strings.Repeat("c3", 32) }},
		"other last beacon":  {8, "not what its beacon", func(d []draft) { d[8].Beacon = strings.Repeat("c3", 32) }},
		"sealed after one":   {2, "at least 2", func(d []draft) { d[2].Kind, d[2].Name, d[2].Beacon = Seal, "", d[4].Beacon }},
		"wrong phase":        {2, "in phase 1", func(d []draft) { d[2].Phase = 2 }},
		"name with escapes":  {1, "printable", func(d []draft) { d[1].Name = "\x1b[2J" }},
		"no challenge":       {1, "states a length", func(d []draft) { at(c.phase1, d[1].payload, 12)[0] = 0 }},
		"huge domain":        {1, "states a length", func(d []draft) { at(c.phase1, d[1].payload, 6)[0] = 0x10 }},
		"huge list":          {5, "states a length", func(d []draft) { at(c.phase2, d[5].payload, 2)[0] = 0xff }},
		"commitments":        {5, "states a length", func(d []draft) { d[5].payload[1] = 1 }},
		"shifted lengths":    {5, "not compressed", func(d []draft) { at(c.phase2, d[5].payload, 1)[0] &^= formBits }},
		"outside the group":  {1, "subgroup", func(d []draft) { copy(at(c.phase1, d[1].payload, 9), outsideG2()) }},
		"cut short":          {3, "bytes, not", func(d []draft) { d[3].payload = d[3].payload[:100] }},
		"oversized":          {3, "at most", func(d []draft) { d[3].payload = make([]byte, 1<<16) }},
	} {
		t.Run(name, func(t *testing.T) {
			for _, relink := range []bool{false, true} {
				steps := drafts(t, c)
				test.tamper(steps)
				blames(t, copied(t, c, steps, relink), test.step, test.reason)
			}
		})
	}
	honest := drafts(t, c)
	for _, name := range []string{keysFile, provingKeyFile} {
		t.Run("swapped "+name, func(t *testing.T) {
			swapped := copied(t, c, honest, true)
			copyFile(t, other, swapped, name)
			blames(t, swapped, 8, name+" is not what")
			check(t, os.Remove(filepath.Join(swapped.dir, name)))
			blames(t, swapped, 8, "not in the folder")
		})
	}
	t.Run("a gap", func(t *testing.T) {
		gap := copied(t, c, honest, false)
		check(t, os.Remove(gap.path(2)))
		blames(t, gap, 2, "missing")
		check(t, os.Mkdir(gap.path(2), 0o700))
		blames(t, gap, 2, "not a regular file")
	})
	t.Run("a step after the end", func(t *testing.T) {
		blames(t, copied(t, c, append(slices.Clone(honest), honest[7]), true), 9, "is finished")
	})
	t.Run("nobody builds on a false step", func(t *testing.T) {
		for _, last := range []int{3, 7} {
			steps := drafts(t, c)[:last+1]
			steps[last].Name = "Eve"
			renamed := copied(t, c, steps, false)
			refused(t, stepFile(last))(renamed.Contribute("Dan"))
			refused(t, stepFile(last))(renamed.Seal(beacons[1]))
		}
	})
}
