package ruleset

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
)

// schedule says which ruleset is in force, and which one waits out its lock.
type schedule struct {
	Active rule.Hex32 `cbor:"1,keyasint"`
	Next   rule.Hex32 `cbor:"2,keyasint,omitzero"`
	NextAt int64      `cbor:"3,keyasint,omitzero"` // Unix milliseconds; 0 if none waits
	// Adopted counts the rulesets after the first.
	Adopted uint64 `cbor:"4,keyasint,omitzero"`
}

const (
	schedules rule.Shelf[schedule] = "ra" // one record
	documents rule.Shelf[[]byte]   = "rd" // canonical JSON, by its hash
)

// parsed spares each rule the decoding. Its keys are hashes of its values, so
// it holds for every branch and network.
var parsed, _ = lru.New[rule.Hex32, *params.Ruleset](64) // only a size below 1 fails

// scheduleAt returns the schedule at the view's time. A lock ends by the clock
// alone, so no block has to do anything for it.
func scheduleAt(v *rule.View) (schedule, error) {
	s, found, err := schedules.Get(v)
	if err == nil && !found {
		err = fmt.Errorf("%w: the state has no ruleset", rule.ErrDamaged)
	}
	if s.NextAt != 0 && s.NextAt <= v.Block.Time {
		s = schedule{Active: s.Next, Adopted: s.Adopted}
	}
	return s, err
}

// Active returns the ruleset in force. The caller must not change it.
func Active(v *rule.View) (*params.Ruleset, error) {
	s, err := scheduleAt(v)
	if err != nil {
		return nil, err
	}
	return Document(v, s.Active)
}

// Document returns the ruleset with a hash that the state names. The caller
// must not change it.
func Document(v *rule.View, hash rule.Hex32) (*params.Ruleset, error) {
	if r, known := parsed.Get(hash); known {
		return r, nil
	}
	raw, _, err := documents.Get(v, hash[:])
	if err != nil {
		return nil, err
	}
	r := new(params.Ruleset)
	if sha256.Sum256(raw) != hash || json.Unmarshal(raw, r) != nil {
		return nil, fmt.Errorf("%w: ruleset %x", rule.ErrDamaged, hash[:])
	}
	parsed.Add(hash, r)
	return r, nil
}
