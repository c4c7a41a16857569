package params

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/gowebpki/jcs"

	"github.com/repute-net/repute/chain/textfile"
)

const (
	// MaxRulesetFileBytes is the largest ruleset as people write it, with spacing.
	MaxRulesetFileBytes = 32 << 10

	maxRulesetDepth = 6
)

// Encode returns the ruleset as an indented file.
func (r *Ruleset) Encode() []byte {
	raw, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		panic("a ruleset always encodes: " + err.Error())
	}
	return append(raw, '\n')
}

// Canonical returns the ruleset in the form of RFC 8785. No valid constant has
// more than nine digits, so that form spells each exactly.
func (r *Ruleset) Canonical() []byte {
	raw, err := jcs.Transform(bytes.TrimSpace(r.Encode()))
	if err != nil {
		panic("a ruleset always encodes: " + err.Error())
	}
	return raw
}

// Hash returns the SHA-256 of the canonical form, which is what signers sign.
func (r *Ruleset) Hash() [32]byte { return sha256.Sum256(r.Canonical()) }

// LoadRuleset reads a ruleset file in any common text encoding.
func LoadRuleset(path string) (*Ruleset, error) {
	raw, err := textfile.Read(path, MaxRulesetFileBytes)
	if err != nil {
		return nil, err
	}
	r, err := ParseRuleset(raw)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

// ParseRuleset reads and validates UTF-8 JSON. A constant that is left out has
// its standard value; the id must be given.
func ParseRuleset(raw []byte) (*Ruleset, error) {
	if len(raw) > MaxRulesetFileBytes {
		return nil, fmt.Errorf("a ruleset file may have at most %d bytes", MaxRulesetFileBytes)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(raw, new(json.RawMessage))); ok {
		return nil, fmt.Errorf("line %d of this ruleset is not JSON: %w", 1+bytes.Count(raw[:syntax.Offset], []byte("\n")), syntax)
	}
	if raw = bytes.TrimSpace(raw); raw[0] != '{' {
		return nil, errors.New("a ruleset is one JSON object; `repute rules template` writes one")
	}
	given := fields{}
	if err := given.add("", raw, 0); err != nil {
		return nil, err
	}
	if _, err := jcs.Transform(raw); err != nil {
		return nil, fmt.Errorf("this is not a ruleset: %.100s", printable(err.Error()))
	}
	r := StandardRuleset()
	r.ID = ""
	if err := json.Unmarshal(raw, &r); err != nil {
		return nil, given.explain(err)
	}
	if err := given.allIn(r.fields()); err != nil {
		return nil, err
	}
	if err := r.validate(); err != nil {
		return nil, err
	}
	return &r, nil
}

// fields holds the JSON of each plain value of a document by its path, such as caps.K.
type fields map[string]string

func (r *Ruleset) fields() fields {
	f := fields{}
	if err := f.add("", bytes.TrimSpace(r.Encode()), 0); err != nil {
		panic("a ruleset always decodes: " + err.Error())
	}
	return f
}

// add takes valid JSON with no space around it.
func (f fields) add(path string, raw json.RawMessage, depth int) error {
	children := map[string]json.RawMessage{}
	var items []json.RawMessage
	switch {
	case depth > maxRulesetDepth:
		return fmt.Errorf("%.80s is nested deeper than any field of a ruleset", printable(path))
	case raw[0] == '{' && json.Unmarshal(raw, &children) == nil:
	case raw[0] == '[' && json.Unmarshal(raw, &items) == nil:
		for i, item := range items {
			children[strconv.Itoa(i)] = item
		}
	default:
		f[path] = string(raw)
	}
	for _, name := range slices.Sorted(maps.Keys(children)) {
		// A point in a name would let an unknown field pass for a known one.
		if err := f.add(strings.TrimPrefix(path+"."+strings.ReplaceAll(name, ".", `\.`), "."), children[name], depth+1); err != nil {
			return err
		}
	}
	return nil
}

// allIn refuses what the decoder skipped or matched loosely.
func (f fields) allIn(understood fields) error {
	for _, path := range slices.Sorted(maps.Keys(f)) {
		_, known := understood[path]
		switch {
		case f[path] == "null":
			return fmt.Errorf("%.80s is null; give it a value or leave it out", printable(path))
		case path == "signature" || path == "validFrom":
			return fmt.Errorf("remove %s: the chain records the signatures, and when a ruleset comes into force", path)
		case !known:
			return fmt.Errorf("a ruleset has no field %.80s; `repute rules template` shows the fields and their case", printable(path))
		}
	}
	return nil
}

// explain adds the field to a decoder's error.
func (f fields) explain(err error) error {
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s can't be the %.40s; days and counts are whole, numbers have no quotes, and `repute rules template` shows the shape", wrong.Field, wrong.Value)
	}
	for _, path := range slices.Sorted(maps.Keys(f)) {
		if _, cause := ParseDecimal(f[path]); cause != nil && cause.Error() == err.Error() {
			return fmt.Errorf("%.80s: %w", printable(path), err)
		}
	}
	return err
}

// Difference is one way in which two rulesets differ. From is empty for what
// is added, and To for what is removed.
type Difference struct {
	Field string `json:"field"`
	From  string `json:"from"`
	To    string `json:"to"`
}

// Differences lists what next changes, by field.
func (r *Ruleset) Differences(next *Ruleset) []Difference {
	from, to := r.summary(), next.summary()
	both := maps.Clone(from)
	maps.Copy(both, to)
	found := []Difference{}
	for _, field := range slices.Sorted(maps.Keys(both)) {
		if from[field] != to[field] {
			found = append(found, Difference{field, from[field], to[field]})
		}
	}
	return found
}

// summary names issuers and pools instead of numbering them, so that removing
// one does not show as a change to all that follow.
func (r *Ruleset) summary() fields {
	constants := *r
	constants.Issuers, constants.Pools = nil, nil
	f := constants.fields()
	for path, value := range f {
		f[path] = strings.Trim(value, `"`)
	}
	for _, i := range r.Issuers {
		terms := fmt.Sprintf("weight %s for %s", i.Weight, strings.Join(slices.Sorted(slices.Values(i.Classes)), ", "))
		if !i.isKey() {
			terms += ", with key " + i.Key.DID()
		}
		f["issuer "+i.DID] = terms
	}
	for _, p := range r.Pools {
		f["pool "+p.Name] = "weight " + p.Weight.String()
	}
	return f
}
