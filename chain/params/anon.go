package params

import (
	"fmt"
	"time"
)

// Anon holds the constants of commitments, and of the roots that anonymous proofs name.
type Anon struct {
	AnonRootSeconds    int64 `json:"anon_root_seconds"`
	AnonReplaceSeconds int64 `json:"anon_replace_seconds"`
	AnonChangeSeconds  int64 `json:"anon_change_seconds"`
	AnonChangeSavings  int64 `json:"anon_change_savings"`
}

var anonSettings = []setting{
	{"anon_root_seconds", func(p *Params) *int64 { return &p.AnonRootSeconds }, 3600, 300, 1, 100 * year},
	{"anon_replace_seconds", func(p *Params) *int64 { return &p.AnonReplaceSeconds }, 30 * day, 360, 2, 200 * year},
	{"anon_change_seconds", func(p *Params) *int64 { return &p.AnonChangeSeconds }, day, 10, 1, year},
	{"anon_change_savings", func(p *Params) *int64 { return &p.AnonChangeSavings }, 3, 3, 2, 100},
}

// AnonRootLife is how long after its block a root is acceptable.
func (p *Params) AnonRootLife() time.Duration { return time.Duration(p.AnonRootSeconds) * time.Second }

// leastRootSeconds is three intervals, as the newest final checkpoint is up to two old.
func (p *Params) leastRootSeconds() int64 { return 3 * p.CheckpointBlocks * p.BlockSeconds }

// stretchAnon lengthens the times that must outlast a parameter which was just set.
func (p *Params) stretchAnon(set string) {
	switch set {
	case "block_seconds", "checkpoint_blocks":
		p.AnonRootSeconds = max(p.AnonRootSeconds, p.leastRootSeconds())
		fallthrough
	case "anon_root_seconds":
		if p.AnonReplaceSeconds <= p.AnonRootSeconds {
			p.AnonReplaceSeconds = 2 * p.AnonRootSeconds
		}
	}
}

func (p *Params) validateAnon() error {
	if least := p.leastRootSeconds(); p.AnonRootSeconds < least {
		return fmt.Errorf("anon_root_seconds (%d) is below three checkpoint intervals (%d), so roots would expire before the next is final", p.AnonRootSeconds, least)
	}
	if p.AnonReplaceSeconds <= p.AnonRootSeconds {
		return fmt.Errorf("anon_replace_seconds (%d) must exceed anon_root_seconds (%d), or an old and a new secret would both count", p.AnonReplaceSeconds, p.AnonRootSeconds)
	}
	return nil
}
