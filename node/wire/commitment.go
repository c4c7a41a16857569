package wire

// CommitmentState says whether an identity has a place in the tree of commitments.
type CommitmentState string

// The states.
const (
	Uncommitted CommitmentState = "none"
	Committed   CommitmentState = "published"
	Replacing   CommitmentState = "replacing"
)

// Commitment is how the node's own commitment stands.
type Commitment struct {
	State          CommitmentState `json:"state" enum:"none,published,replacing"`
	Commitment     string          `json:"commitment,omitempty" doc:"The one that counts, or that will after a replacement."`
	Index          *uint32         `json:"index,omitempty" doc:"The leaf's place in the tree."`
	Since          int64           `json:"since,omitempty" doc:"When the leaf's age began or will begin, in Unix seconds."`
	HasSecret      bool            `json:"has_secret" doc:"Whether the node's key has the commitment's secret."`
	Why            string          `json:"why" doc:"What this means, and what to do."`
	ReplaceSeconds int64           `json:"replace_seconds" doc:"How long a replacement takes."`
}
