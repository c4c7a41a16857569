package wire

// CodeNeedsFullNode answers a route that a light node can't serve.
const CodeNeedsFullNode = "needs_full_node"

// Light is what only a light node's status has.
type Light struct {
	Committee     uint64 `json:"committee" doc:"The number of the committee that the node follows; 0 is the founders'."`
	CheckpointAt  int64  `json:"checkpoint_at" doc:"The time of the newest final checkpoint in Unix seconds, or 0 if there is none."`
	MaxAgeSeconds int64  `json:"max_age_seconds" doc:"Beyond this age of the checkpoint, the node denies everyone."`
	Doubt         string `json:"doubt,omitempty" doc:"Why the node can prove nothing now. Balance and counts are then unknown."`
}
