package chain

import (
	"errors"

	"github.com/repute-net/repute/chain/refusal"
)

// Refusals of a block that hold for every node.
const (
	MalformedBlock refusal.Code = "malformed_block"
	BlockTooLarge  refusal.Code = "block_too_large"
	BadWork        refusal.Code = "bad_work"
	BadVersion     refusal.Code = "bad_version"
	BadHeight      refusal.Code = "bad_height"
	BadTime        refusal.Code = "bad_time"
	BadDifficulty  refusal.Code = "bad_difficulty"
	BadEventsRoot  refusal.Code = "bad_events_root"
	BadStateRoot   refusal.Code = "bad_state_root"
	BadAncestor    refusal.Code = "bad_ancestor"
)

// Refusals of a block that may be valid. They must not count against the peer
// that sent it.
const (
	UnknownParent refusal.Code = "unknown_parent"
	EarlyBlock    refusal.Code = "early_block"
	StaleFork     refusal.Code = "stale_fork"
	// ConflictsFinal is not the sender's fault: it may not know what is final.
	ConflictsFinal refusal.Code = "conflicts_final"
	// PrunedFork says that this node has pruned what it needs to judge the branch.
	PrunedFork refusal.Code = "pruned_fork"
)

// Refusals of an event, whatever its type.
const (
	Replayed         refusal.Code = "replayed"
	EventOutOfWindow refusal.Code = "event_out_of_window"
)

var (
	// ErrNotFound reports a block or event that this node does not hold.
	ErrNotFound = errors.New("not found on this node's chain")
	// ErrUpgrade reports a block under rules newer than this program.
	ErrUpgrade = errors.New("upgrade repute to follow this network")

	errDamaged = errors.New("the chain database is damaged; restore a backup, or remove it and sync again")
)
