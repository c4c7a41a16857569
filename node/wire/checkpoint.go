package wire

// Finality says how much of the chain behind an answer can no longer change.
type Finality struct {
	FinalHeight uint64 `json:"final_height" doc:"The height of the newest final block; 0 if there is none."`
	Stale       bool   `json:"stale" doc:"A newer checkpoint should be final by now. Never true on a network without founders."`
}

// LatestCheckpoint answers GET /v1/checkpoints/latest. Hashes are in hex.
type LatestCheckpoint struct {
	Finality
	Epoch         uint64 `json:"epoch"`
	Height        uint64 `json:"height"`
	Block         string `json:"block"`
	Time          int64  `json:"time" doc:"The block's, in Unix milliseconds."`
	StateRoot     string `json:"state_root"`
	LogRoot       string `json:"log_root"`
	LogSize       uint64 `json:"log_size"`
	ScoresRoot    string `json:"scores_root"`
	AnonRoot      string `json:"anon_root" doc:"The root of the tree of commitments, which anonymous proofs name."`
	Ruleset       string `json:"ruleset" doc:"The hash of the ruleset in force."`
	NextCommittee string `json:"next_committee" doc:"The hash of the committee that signs later checkpoints."`

	Committee uint64 `json:"committee" doc:"The number of the committee that signed; the founders' is 0."`
	Seats     int    `json:"seats"`
	Signers   []int  `json:"signers" doc:"The seats that signed."`
	Signature string `json:"signature" doc:"Their aggregate BLS signature of the link to the next epoch, in hex."`
	Proof     string `json:"proof" doc:"The checkpoint with its certificate, in base64."`
}
