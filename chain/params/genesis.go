package params

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/gowebpki/jcs"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/textfile"
)

const (
	// MaxGenesisBytes is the largest genesis file that a node reads.
	MaxGenesisBytes = 1 << 20
	// KnownVersion is the newest rule version that this program implements.
	KnownVersion = 1

	genesisFormat = 1
	maxFounders   = 1000
	maxSaltLength = 64
	// lastTime is the end of the year 9999, which RFC 3339 can still write.
	lastTime = 253402300799999
)

// ErrNewerFormat marks a genesis that is not damaged, but beyond this program.
var ErrNewerFormat = errors.New("upgrade repute")

// ID names a network: the SHA-256 of its canonical genesis.
type ID = [32]byte

// Activation is the height at which a rule version starts.
type Activation struct {
	Version uint32 `json:"version"`
	Height  uint64 `json:"height"`
}

// Genesis fixes a network. Make one with New, Open or Parse, and don't change
// it afterwards: its ID is computed once.
type Genesis struct {
	Format int `json:"format"`
	// Salt keeps apart two networks founded alike in the same millisecond.
	Salt     string               `json:"salt"`
	Time     int64                `json:"time"` // Unix milliseconds
	Params   Params               `json:"params"`
	Founders []identity.PublicKey `json:"founders"`
	Rules    []Activation         `json:"rules"`
	// Ruleset is the first one. The founders sign its successors.
	Ruleset Ruleset `json:"ruleset"`
	// Allocations is optional.
	Allocations []Allocation `json:"allocations,omitzero"`

	id ID
}

// New founds a network at the given time.
func New(p Params, founders []identity.PublicKey, at time.Time, allocations ...Allocation) (*Genesis, error) {
	return found(rand.Text(), p, founders, at, allocations...)
}

// Open returns the built-in network, which has no founders.
func Open() *Genesis {
	g, err := found("open", Standard(), nil, time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC))
	if err != nil {
		panic("the built-in genesis is invalid: " + err.Error())
	}
	return g
}

func found(salt string, p Params, founders []identity.PublicKey, at time.Time, allocations ...Allocation) (*Genesis, error) {
	g := &Genesis{
		Format: genesisFormat, Salt: salt, Time: at.UnixMilli(), Params: p,
		Founders:    append([]identity.PublicKey{}, founders...),
		Rules:       []Activation{{Version: 1}},
		Ruleset:     StandardRuleset(),
		Allocations: allocations,
	}
	return Parse(g.Encode())
}

// WithRuleset returns another network, which differs in its first ruleset.
func (g *Genesis) WithRuleset(r Ruleset) (*Genesis, error) {
	if err := r.validate(); err != nil {
		return nil, err
	}
	other := *g
	other.Ruleset = r
	return Parse(other.Encode())
}

// Load reads a genesis file in any common text encoding.
func Load(path string) (*Genesis, error) {
	raw, err := textfile.Read(path, MaxGenesisBytes)
	if err != nil {
		return nil, err
	}
	g, err := Parse(raw)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return g, nil
}

// Parse reads a genesis from UTF-8 JSON. Spacing and key order don't matter.
func Parse(raw []byte) (*Genesis, error) {
	if len(raw) > MaxGenesisBytes {
		return nil, fmt.Errorf("a genesis may have at most %d bytes", MaxGenesisBytes)
	}
	var g Genesis
	decoder := json.NewDecoder(bytes.NewReader(raw))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&g)
	if g.Format > genesisFormat {
		return nil, fmt.Errorf("this genesis has format %d, and this program reads format %d; %w", g.Format, genesisFormat, ErrNewerFormat)
	}
	if err != nil {
		return nil, explain(raw, err)
	}
	if err := g.validate(); err != nil {
		return nil, err
	}
	// The ID must be the hash of what the file says, so nothing may have been
	// repeated, left out or matched loosely in decoding.
	given, err := jcs.Transform(bytes.TrimSpace(raw))
	if err != nil {
		return nil, fmt.Errorf("this is not a genesis: %w", err)
	}
	if understood, err := jcs.Transform(g.Encode()); err != nil || !bytes.Equal(given, understood) {
		return nil, fmt.Errorf("%s is missing, null or spelled in the wrong case; `repute network new` writes a complete genesis", missingField(given))
	}
	g.id = sha256.Sum256(given)
	return &g, nil
}

func (g *Genesis) validate() error {
	switch {
	case g.Format != genesisFormat:
		return fmt.Errorf("this is not a genesis: its format must be %d", genesisFormat)
	case len(g.Salt) > maxSaltLength:
		return fmt.Errorf("the salt may have at most %d bytes", maxSaltLength)
	case g.Time <= 0 || g.Time > lastTime:
		return errors.New("the genesis time must be in Unix milliseconds")
	case len(g.Founders) > maxFounders:
		return fmt.Errorf("a network may have at most %d founders", maxFounders)
	case int64(len(g.Founders))*g.Params.SigQty > MaxFounderCertifications:
		return fmt.Errorf("founders times sigQty may be at most %d; name fewer founders, or lower sigQty", MaxFounderCertifications)
	case len(g.Rules) == 0 || g.Rules[0] != Activation{Version: 1}:
		return errors.New("the rules must begin with version 1 at height 0")
	}
	for i, next := range g.Rules[1:] {
		if last := g.Rules[i]; next.Version <= last.Version || next.Height <= last.Height || next.Height >= 1<<53 {
			return errors.New("rule versions and their heights must both increase")
		}
	}
	seen := make(map[identity.PublicKey]bool, len(g.Founders))
	for _, founder := range g.Founders {
		if founder.IsZero() {
			return errors.New("a founder must be a did:key")
		}
		if seen[founder] {
			return fmt.Errorf("founder %s is listed twice", founder)
		}
		seen[founder] = true
	}
	if err := validateAllocations(g.Allocations); err != nil {
		return err
	}
	if err := g.Params.validate(); err != nil {
		return err
	}
	if err := g.Ruleset.validate(); err != nil {
		return fmt.Errorf("in the ruleset, %w", err)
	}
	return nil
}

// Encode returns the genesis as an indented file.
func (g *Genesis) Encode() []byte {
	raw, err := json.MarshalIndent(g, "", "  ")
	if err != nil {
		panic("a genesis always encodes: " + err.Error())
	}
	return append(raw, '\n')
}

// ID returns the network's ID.
func (g *Genesis) ID() ID { return g.id }

// HexID returns the network's ID as people and protocols write it.
func (g *Genesis) HexID() string { return hex.EncodeToString(g.id[:]) }

// VersionAt returns the rule version in force at a height.
func (g *Genesis) VersionAt(height uint64) uint32 {
	var version uint32
	for _, a := range g.Rules {
		if a.Height <= height {
			version = a.Version
		}
	}
	return version
}
