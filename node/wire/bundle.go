package wire

// BundleKind marks a file as a Bundle of this format.
const BundleKind = "repute-identity-bundle/1"

// Bundle proves an identity's record and scores, or that it is not registered,
// to someone who has only the genesis.
type Bundle struct {
	Kind    string   `json:"kind" enum:"repute-identity-bundle/1"`
	Network string   `json:"network" doc:"The ID of the genesis, in hex."`
	Subject string   `json:"subject" doc:"The did:key or four words that were asked about; for a post-quantum key, key-hash: and its hash in hex."`
	Trail   []byte   `json:"trail" doc:"The founders' keys, the hand-overs, and the final checkpoint with its certificate."`
	State   [][]byte `json:"state" doc:"ics23 proofs against the checkpoint's state root."`
	Score   []byte   `json:"score,omitempty" doc:"An ics23 proof against the scores' root; absent if the subject is not registered."`
}

// ScoreProofs says where a score's proof is.
type ScoreProofs struct {
	Bundle string `json:"bundle" doc:"The path of the identity's bundle, which proves its scores at the final checkpoint. They may differ from the table's."`
}

// BundleVerdict is what checking a bundle showed. Only Reason is set if it is not valid.
type BundleVerdict struct {
	Valid      bool              `json:"valid"`
	Reason     string            `json:"reason,omitempty"`
	Subject    string            `json:"subject,omitempty"`
	Checkpoint *ProvedCheckpoint `json:"checkpoint,omitempty"`
	// Identity is nil if the subject is proved not to be registered.
	Identity *ProvedIdentity `json:"identity"`
}

// ProvedCheckpoint is the final checkpoint of which a bundle speaks.
type ProvedCheckpoint struct {
	Height     uint64 `json:"height"`
	Block      string `json:"block"`
	Time       int64  `json:"time" doc:"The block's, in Unix milliseconds."`
	AgeSeconds int64  `json:"age_seconds"`
	// Committee is the one that the verifier knows from now on.
	Committee uint64 `json:"committee"`
}

// ProvedIdentity is an identity as it stood at a checkpoint.
type ProvedIdentity struct {
	Name
	Role          string        `json:"role"`
	Authenticated bool          `json:"authenticated"`
	Revoked       bool          `json:"revoked"`
	Present       bool          `json:"present"`
	Balance       int64         `json:"balance"`
	Solved        uint64        `json:"solved"`
	Ignored       uint64        `json:"ignored"`
	RegisteredAt  int64         `json:"registered_at"`
	Trust         float64       `json:"trust"`
	Distrusted    bool          `json:"distrusted"`
	Convicted     bool          `json:"convicted"`
	Scores        []ProvedScore `json:"scores"`
}

// ProvedScore is a score in one context, from 0 to 100.
type ProvedScore struct {
	Ctx     string   `json:"ctx"`
	Score   float64  `json:"score"`
	Factors Factors  `json:"factors"`
	Flags   []string `json:"flags"`
}
