package wire

import "github.com/repute-net/repute/chain/translog"

// CodeLogIncomplete answers for leaves that a node has yet to fetch.
const CodeLogIncomplete = "log_incomplete"

// What the final part of the log rests on.
const (
	LogFinalByCommittee = "committee"
	LogFinalByDepth     = "depth"
)

// TransparencyLog describes the log at the node's head, and its final part.
type TransparencyLog struct {
	Origin      string        `json:"origin"`
	VerifierKey string        `json:"verifier_key" doc:"The public key of this node's signed notes."`
	Height      uint64        `json:"height"`
	TreeSize    uint64        `json:"tree_size"`
	Root        translog.Hash `json:"root"`
	FinalHeight uint64        `json:"final_height"`
	FinalSize   uint64        `json:"final_size"`
	FinalRoot   translog.Hash `json:"final_root"`
	FinalBy     string        `json:"final_by" enum:"committee,depth"`
	Checkpoint  string        `json:"checkpoint" doc:"The signed note for the final part."`
	Missing     uint64        `json:"missing" doc:"How many of the first leaves the node has yet to fetch."`
}

// LogInclusion proves that an event is in the log.
type LogInclusion struct {
	CID      string        `json:"cid"`
	LeafHash translog.Hash `json:"leaf_hash"`
	translog.Inclusion
	Final bool `json:"final" doc:"Whether the leaf is in the final part of the log."`
}

// LogAppended answers a submission to the log.
type LogAppended struct {
	CID      string        `json:"cid"`
	LeafHash translog.Hash `json:"leafHash"`
	SeqNo    *uint64       `json:"seqNo" doc:"The leaf's index, or null until the event is in a block."`
}
