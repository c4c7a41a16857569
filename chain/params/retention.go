package params

import "time"

// Retention says how much of the past the rules, and so every node, must keep.
type Retention struct {
	NonceMemorySeconds int64 `json:"nonce_memory_seconds"`
	// KeepBlocks is the depth to which a pruned node can always reorganize,
	// where finality does not forbid it.
	KeepBlocks int64 `json:"keep_blocks"`
	// KeepUnfinalBlocks takes its place for blocks that are not final.
	KeepUnfinalBlocks int64 `json:"keep_unfinal_blocks"`
}

var retentionSettings = []setting{
	{"nonce_memory_seconds", func(p *Params) *int64 { return &p.NonceMemorySeconds }, 28800, 28800, 20, 2 * year},
	{"keep_blocks", func(p *Params) *int64 { return &p.KeepBlocks }, 40320, 7200, 1, 100 * million},
	{"keep_unfinal_blocks", func(p *Params) *int64 { return &p.KeepUnfinalBlocks }, 172800, 86400, 1, 100 * million},
}

// depthsKept keeps a settled block well inside what a pruned node can undo.
const depthsKept = 32

// SettledDepth is the depth that stands in for finality on a network with no
// committee: for a snapshot's anchor, and for the log's signed part.
func (p *Params) SettledDepth() uint64 { return uint64(max(p.KeepBlocks/depthsKept, 1)) }

// NonceMemory is how long a sender's nonce stays used, in block time. It is
// never less than twice the event window, so no signed event can be replayed.
func (p *Params) NonceMemory() time.Duration {
	return time.Duration(max(p.NonceMemorySeconds, 2*p.EventWindowSeconds)) * time.Second
}
