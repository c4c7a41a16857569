package wire

// BackupType is the media type of GET /v1/backup.
const BackupType = "application/vnd.repute.backup"

// Grade is the outcome of one of the doctor's checks.
type Grade string

// The grades. Only Fail makes a node unhealthy.
const (
	Pass    Grade = "ok"
	Warn    Grade = "warn"
	Fail    Grade = "fail"
	Unknown Grade = "unknown"
)

// Check is one finding about a node.
type Check struct {
	Name    string `json:"name"`
	Verdict Grade  `json:"verdict" enum:"ok,warn,fail,unknown"`
	Finding string `json:"finding"`
	Remedy  string `json:"remedy,omitempty" doc:"What to do; always given with warn and fail."`
}

// Diagnosis answers GET /v1/doctor.
type Diagnosis struct {
	Healthy bool    `json:"healthy" doc:"False if any check failed."`
	Checks  []Check `json:"checks"`
}

// Verification answers POST /v1/chain/verify.
type Verification struct {
	OK        bool      `json:"ok"`
	Height    uint64    `json:"height" doc:"The height of the head when the replay began."`
	Head      string    `json:"head"`
	StateRoot string    `json:"state_root"`
	Events    uint64    `json:"events" doc:"How many events were replayed."`
	Pruned    *Coverage `json:"pruned,omitempty" doc:"What could be checked beside every header; absent if the node has all blocks."`
	BadHeight *uint64   `json:"bad_height" doc:"The first height at which the stored chain is wrong; null if ok."`
	Problem   string    `json:"problem,omitempty"`
	Resumed   bool      `json:"resumed_reorganization" doc:"Opening the chain finished a reorganization that a crash had interrupted."`
}

// Coverage says how much of a pruned chain a verification covered.
type Coverage struct {
	OldestBlock   uint64 `json:"oldest_block" doc:"The first block whose events are kept."`
	OldestState   uint64 `json:"oldest_state" doc:"The block to whose state root the undo data was rewound."`
	ReplayedAfter uint64 `json:"replayed_after" doc:"Every block above this one was replayed."`
}
